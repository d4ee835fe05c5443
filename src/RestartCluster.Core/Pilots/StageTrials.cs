using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Pilots.Forcing;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Pilots;

/// <summary>Runs a pilot's trials unsplit between two values of an importance function, and reads what comes back.</summary>
internal sealed class StageTrials(PilotContext pilots, ImportanceFunction importance, SharedFunction? shared)
{
    /// <summary>So many trials that leave a level show its rate well enough.</summary>
    private const int EnoughExits = 20;

    /// <summary>How many segments are sampled, and for how long a trial goes on from one of their states.</summary>
    private const int Segments = 32, SettledSteps = 256;

    private static readonly Stage Everywhere = new(double.NegativeInfinity, double.PositiveInfinity);

    private readonly Plan plan = pilots.PlainWith(shared?.All ?? importance);
    private readonly int importanceColumn = pilots.Stages.Columns.IndexOf(StageBranching.Importance);
    private readonly int stepsColumn = pilots.Stages.Columns.IndexOf(StageBranching.Steps);
    private ScalarRandom random = new(pilots.Rounds.NextKey());
    private Func<float[], double>? read;

    /// <summary>How many states of a level to keep.</summary>
    public int Samples { get; set; } = 512;

    public SharedFunction? Shared => shared;

    /// <summary>The steps after which a trial that starts from an entrance state is given up.</summary>
    public long Window { get; set; } = WholePath(pilots.Cut);

    public Expr Formula => importance.Resolve();

    private Func<float[], double> Read => read ??= pilots.Forcing.Reader(Formula);

    /// <summary>The steps after which a main trial is given up.</summary>
    public static long WholePath(PathCut cut) => Math.Max(1 << 16, 2 * LongRun.SegmentPerWarmUp * (cut.WarmUp ?? 0));

    /// <summary>Samples the states of some segments. Null if paths have no warm-up.</summary>
    public async Task<Inflow?> Settle()
    {
        if (plan.Cut.WarmUp is null)
            return null;

        var all = (await pilots.Rounds.Run(Unit(null, Everywhere, Segments) with { Samples = 4 * Samples })).Samples;
        int[] warm = [.. Importances(all).Index().Where(row => double.IsFinite(row.Item)).Select(row => row.Index)];
        long steps = Math.Min(SettledSteps, plan.Cut.SegmentSteps);
        var states = pilots.Afresh(all.Pick(warm.Length, i => warm[i]));
        return warm.Length == 0 ? null : new(states, Ieee.Log(plan.Cut.SegmentSteps / (double)steps)) { SettledSteps = steps };
    }

    /// <summary>Samples the states above a floor. The trials that are given up come back as entrances.</summary>
    /// <param name="entrances">Null for main trials.</param>
    public Task<Outcome> Sample(Inflow? entrances, double floor, long trials) =>
        pilots.Rounds.Run(Unit(entrances, new(floor, double.PositiveInfinity), trials) with { Samples = Samples });

    /// <summary>Gathers the states in which trials rise to the ceiling.</summary>
    public async Task<(Outcome Outcome, int GivenUp)> Rise(Inflow? entrances, Stage stage, long trials)
    {
        var unit = Unit(entrances, stage, trials);
        var outcome = await pilots.Rounds.Run(unit);
        var all = outcome.Entrances;
        int[] risen = [.. Enumerable.Range(0, all.Count).Where(row => all[row][stepsColumn] <= unit.Stage!.MostSteps)];
        return (outcome with { Entrances = all.Pick(risen.Length, i => risen[i]) }, all.Count - risen.Length);
    }

    /// <summary>How many trials leave in so many steps: as seen, or if those are few, as the rates of rare steps say.</summary>
    public double Exits(long seen, long steps, SavedStates samples, double floor) =>
        seen >= EnoughExits ? seen
        : Math.Max(
            seen, steps * Steps(samples, rareOnly: true).Where(step => step.Ends || !Reaches(step.To, floor))
                .Sum(step => step.Probability));

    public ForcedStep[] Steps(SavedStates samples, bool rareOnly)
    {
        var forcing = pilots.Forcing;
        ForcedStep[] steps =
            [.. forcing.Possible(samples).Where(possible => possible.Step.IsRare || !rareOnly).Select(forcing.Force)];
        Array.ForEach(steps, step => step.To[importanceColumn] = (float)Read(step.To));
        return steps;
    }

    /// <summary>Those of some states that lie below a threshold; all, if none does.</summary>
    public SavedStates Below(SavedStates states, double threshold) =>
        Enumerable.Range(0, states.Count).Where(row => Read(states[row].ToArray()) < LevelFunction.Edge(threshold)).ToArray()
            is [_, ..] rows ? states.Pick(rows.Length, i => rows[i]) : states;

    public bool Reaches(float[] row, double threshold) => row[importanceColumn] >= (float)LevelFunction.Edge(threshold);

    public IEnumerable<double> Importances(SavedStates states) =>
        Enumerable.Range(0, states.Count).Select(row => (double)states[row][importanceColumn]);

    private WorkUnit Unit(Inflow? entrances, Stage stage, long trials) =>
        new(plan, 0, entrances is null ? trials : 0, entrances?.States.Deal(trials, ref random) ?? SavedStates.None)
        {
            Stage = stage with
            {
                MostSteps = entrances is null ? WholePath(plan.Cut) : entrances.SettledSteps ?? Window,
                Choice = shared?.Choice ?? 0,
            },
        };
}
