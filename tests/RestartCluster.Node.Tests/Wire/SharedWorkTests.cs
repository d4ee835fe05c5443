using RestartCluster.Actors;
using RestartCluster.Actors.Local;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Tests.Wire;

/// <summary>What travels where, and that it never changes a digit.</summary>
public class SharedWorkTests
{
    private const string Overflow = "{type: reach, event: q2 >= 8, before: q1 + q2 == 0}";
    private const string Stages = "type: fixed-effort, importance: q2, thresholds: [2, 4, 6], effort: 1, audit: false";
    private const string Subtrees =
        "type: restart, importance: exact, box: {q1: [0, 20], q2: [0, 20]}, thresholds: [-8, -6, -4], retrials: 5, audit: false";

    // More workers than a run has replications at first, so that some are idle.
    private const int Many = 36;

    private static readonly WorkTiming Impatient = new() { Alone = TimeSpan.Zero, Tick = TimeSpan.FromMilliseconds(20) };

    [Fact]
    public async Task A_repetition_keeps_its_entrance_states_on_its_worker()
    {
        using var cluster = new WiredCluster(3, new() { Alone = TimeSpan.FromHours(1) });

        await AssertSameDigits(cluster, Tandem(Overflow, $"{Stages}, paths: 2000"));

        Assert.Equal(0, cluster.Carried.Sum(sent => States(sent.Message)));
    }

    [Fact]
    public async Task The_entrance_states_of_large_stages_move_between_workers_and_never_through_the_coordinator()
    {
        using var cluster = new WiredCluster(Many, Impatient);

        await AssertSameDigits(cluster, Tandem(Overflow, $"{Stages}, paths: 70000"));

        var withStates = cluster.Carried.Where(sent => States(sent.Message) > 0).ToList();
        Assert.Contains(withStates, sent => sent.Message is RunUnit);
        Assert.Contains(withStates, sent => sent.Message is UnitDone);
        Assert.DoesNotContain(withStates, sent => sent.From == WiredCluster.Coordinator || sent.To == WiredCluster.Coordinator);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Oversized_subtrees_spread_to_idle_workers_with_their_table_or_come_back(bool workersAreCutOff)
    {
        using var cluster = new WiredCluster(Many, Impatient with { Alone = TimeSpan.FromHours(1) })
        {
            IsCut = (from, to) => workersAreCutOff && from != WiredCluster.Coordinator && to != WiredCluster.Coordinator,
        };

        await AssertSameDigits(cluster, Tandem(Overflow, $"{Subtrees}, paths: 20000, event-budget: 10000"));

        Assert.Contains(cluster.Carried, sent => sent.Message is RunUnit);
        Assert.Equal(!workersAreCutOff, cluster.Carried.Any(sent => sent.Message is UnitDone));
    }

    [Fact]
    public async Task A_table_is_sent_to_each_worker_once_and_none_solves_it()
    {
        using var cluster = new WiredCluster(3, new() { Repeat = TimeSpan.FromHours(1) });

        await AssertSameDigits(cluster, Tandem(Overflow, $"{Subtrees}, paths: 500"));

        var tables = cluster.Carried.Where(sent => sent.Message is TableFound).ToList();
        Assert.Equal(["worker0", "worker1", "worker2"], tables.Select(sent => sent.To).Order());
        Assert.Single(tables.Select(sent => ((TableFound)sent.Message).Values).Distinct());
    }

    [Fact]
    public async Task Each_alternative_is_learned_on_a_worker_of_its_own()
    {
        using var cluster = new WiredCluster(2);

        await AssertSameDigits(cluster, Learned());

        var tasks = cluster.Carried
            .Where(sent => sent.Message is WorkBatch batch && batch.Assignments.Any(one => one.Unit.Task is not null));
        Assert.Equal(["worker0", "worker1"], tasks.Select(sent => sent.To).Distinct().Order());
    }

    [Fact]
    public async Task Pilots_that_start_again_do_not_learn_again_or_repeat_their_long_units()
    {
        var (first, source) = (new PilotAnswers([]), Learned());
        using WiredCluster before = new(1), after = new(1);
        var whole = await before.RunAsync(source.Read, run => run with { PilotAnswers = first });

        var resumed = await after.RunAsync(source.Read, run => run with { PilotAnswers = new PilotAnswers(first.Kept) });

        Assert.Equal(Digits(whole), Digits(resumed));
        Assert.DoesNotContain(Requests(after), request => request.Unit.Task is not null);
        Assert.InRange(PilotEvents(after), 1, whole.PilotEvents / 4);
    }

    [Fact]
    public void An_answer_serves_only_the_very_same_unit()
    {
        var unit = new WorkUnit(new(new()), 5, 100, SavedStates.None);
        var first = new PilotAnswers([]);
        first.Keep(unit, Outcome.Merge([]) with { Tally = new() { Events = 123 } });

        var later = new PilotAnswers(first.Kept);

        Assert.Equal(123, later.Find(unit)!.Tally.Events);
        WorkUnit[] others = [unit with { Key = 6 }, unit with { Roots = 99 }, unit with { Plan = new(new(WarmUp: 9)) }];
        Assert.All(others, other => Assert.Null(later.Find(other)));
    }

    [Fact]
    public async Task The_terms_of_a_property_keep_their_tables_and_their_checkpoints_apart()
    {
        using var cluster = new WiredCluster(2);
        var source = ExperimentSource.Of("""
            model: queue
            measure: {property: "P=? [ q>0 U q=9 ] / P=? [ q>0 U q=5 ] < 0.07"}
            method: {type: restart, importance: exact, thresholds: [-3, -2, -1], retrials: 2, paths: 300, audit: false}
            """);
        source = source with
        {
            Files = source.Files.Add(
                "queue", "ctmc module m q:[0..9] init 1; [] q<9 -> (q'=q+1); [] q>0 -> 2:(q'=q-1); endmodule"),
        };
        var checkpoint = (await LocalRun.RunAsync(new("run", source.Read, _ => { }), 1)).Checkpoint!;
        var stored = WorkForms.Read(WorkForms.Write(checkpoint))!;

        var result = await cluster.RunAsync(source.Read);

        Assert.Equal((2, checkpoint.Round), (stored.Terms.Length, stored.Round));
        Assert.True(result.Verdict!.Holds);
        Assert.InRange(31.0 / 511, result.Estimate.Low, result.Estimate.High);
        Assert.Equal(Digits(result), Digits(await cluster.RunAsync(source.Read, run => run with { Checkpoint = stored })));
    }

    private static ExperimentSource Learned() =>
        Tandem("{type: steady-state, event: q1 >= 14 || q2 >= 9}", "importance: learned, audit: false");

    private static ExperimentSource Tandem(string measure, string method) => ExperimentSource.Of($$$"""
        model:
          type: network
          nodes:
            q1: {arrivals: {rate: 1}, service: {rate: 2}, route: {q2: 1}}
            q2: {service: {rate: 3}}
        measure: {{{measure}}}
        method: { {{{method}}} }
        stop: {precision: 20%}
        """);

    private static async Task AssertSameDigits(WiredCluster cluster, ExperimentSource source)
    {
        var expected = DirectDriver.Run(source.Read(), token: TestContext.Current.CancellationToken);
        Assert.True(expected.Converged);
        Assert.Equal(Digits(expected), Digits(await cluster.RunAsync(source.Read)));
    }

    private static string Digits(Result result) => ResultJson.Write(new("", result with { WallSeconds = 0 }));

    private static IEnumerable<WorkRequest> Requests(WiredCluster cluster) =>
        cluster.Carried.Select(sent => sent.Message).OfType<WorkBatch>().SelectMany(batch => batch.Assignments);

    private static long PilotEvents(WiredCluster cluster) => cluster.Carried.Select(sent => sent.Message).OfType<WorkBatchDone>()
        .SelectMany(done => done.Answers).Where(answer => answer.Id.IsPilot).Sum(answer => answer.Outcome.Tally.Events);

    private static int States(IWireMessage message) => message switch
    {
        WorkBatch batch => batch.Assignments.Sum(request => request.Unit.Saved.Count),
        WorkBatchDone done => done.Answers.Sum(answer => answer.Outcome.Entrances.Count),
        RunUnit unit => unit.Unit.Saved.Count,
        UnitDone done => done.Result.Outcome.Entrances.Count,
        _ => 0,
    };
}
