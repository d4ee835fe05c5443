using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Tests.Automata;

namespace RestartCluster.Formats.Tests.Trust;

/// <summary>Models in which most of the answer lies where a pilot does not go by itself.</summary>
public class AuditTests
{
    private const string SeldomButLong = """
        model:
          type: components
          groups:
            fan: {count: 1, failure: {mean: 50}, repair: {mean: 0.001}}
            hall: {count: 1, failure: {mean: 2e8}, repair: {mean: 12000}}
        measure: {type: steady-state, event: EVENT}
        """;

    private const string RareMode = """
        ctmc
        module m q:[0..40]; slow:bool;
          [] q<40 -> 1:(q'=q+1); [] q>0 -> (slow ? 0.7 : 3):(q'=q-1);
          [] !slow -> 1e-10:(slow'=true); [] slow -> 0.05:(slow'=false);
        endmodule
        """;

    private const string TwoRegimes = """
        ctmc
        module m n:[0..150]; [] n<150 -> (n<25 ? 0.4 : 1.3):(n'=n+1); [] n>0 -> 1:(n'=n-1); endmodule
        """;

    private const double Fan = 0.001 / 50.001, Hall = 12000 / (2e8 + 12000);

    [Theory]
    [InlineData("fan >= 1 || hall >= 1")]
    [InlineData("'max(fan, hall) >= 1'")]
    [InlineData("'!(fan == 0 && hall == 0)'")]
    [Trait("Category", "Slow")]
    public void No_wording_loses_an_alternative(string wording)
    {
        var result = Runs.Yaml(SeldomButLong.Replace("EVENT", wording)).Unlisted().AssertGives(Fan + Hall);
        Assert.Equal([0.25, 0.75], result.Alternatives.Select(part => part.Share), (a, b) => Math.Abs(a - b) < 0.03);
    }

    [Fact]
    public void A_rare_step_that_the_event_does_not_mention_is_followed()
    {
        var experiment = ModelTexts.Read(RareMode, "S=? [ q>=25 ]");
        double truth = ExactSolver.Solve(experiment);
        Assert.True(truth > 10 * Math.Pow(3, -25));
        experiment.Unlisted().AssertGives(truth);
    }

    [Fact]
    public void A_rare_step_straight_to_the_event_counts_at_all_times() => ModelTexts.Read(
        "ctmc module m q:[0..30]; [] q<30 -> 1:(q'=q+1); [] q>0 -> 5:(q'=q-1); [] true -> 2e-15:(q'=30); endmodule",
        "P=? [ F<=20 q=30 ]").Unlisted().AssertGives(20 * 2e-15);

    [Fact]
    [Trait("Category", "Slow")]
    public void A_rare_step_is_found_under_other_laws() => Runs.Yaml("""
        model:
          type: components
          groups:
            fan: {count: 1, failure: {law: weibull, shape: 2, mean: 300}, repair: {law: gamma, shape: 1.5, mean: 0.3}}
            hall: {count: 1, failure: {mean: 1e7}, repair: {law: uniform, min: 1e4, max: 3e4}}
        measure: {type: steady-state, event: fan + hall >= 1}
        """).AssertGives(1 - (300 / 300.3 * 1e7 / (1e7 + 2e4)), 0.05);

    [Fact]
    public void Crude_simulation_names_the_state_that_it_never_saw() =>
        AssertNamed(
            Runs.Yaml(SeldomButLong.Replace("EVENT", "fan + hall >= 1").Replace("2e8", "2e14").Replace("12000", "12e9")), "hall");

    [Fact]
    public void Crude_simulation_names_a_second_regime() => AssertNamed(ModelTexts.Read(TwoRegimes, "S=? [ n>=3 ]"), "n rises");

    [Fact]
    public void A_plan_that_the_user_spells_out_is_audited_too()
    {
        var plan = PlanText.Read(
            "method: {type: restart, importance: q, thresholds: [3, 6, 9, 12, 15, 18, 21, 24], retrials: 27, paths: 99}");
        var experiment = ModelTexts.Read(RareMode.Replace("1e-10", "1e-14").Replace("0.05", "1e-5"), "S=? [ q>=25 ]");
        var result = (experiment with { Request = plan }).Run(0.2);
        Assert.False(result.Converged);
        Assert.Contains(result.Warnings, warning => warning.Contains("slow", StringComparison.Ordinal));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Segments_do_not_give_a_mean_time_finer_than_their_start_up_bias()
    {
        var coarse = Runs.Yaml("""
            model: {type: network, nodes: {a: {arrivals: {rate: 20}, service: {mean: 1}, servers: 99}}}
            measure: {type: mean-time, event: a >= 38}
            method: {type: crude, warm-up: 6000, paths: 16, audit: false}
            """);
        var result = coarse.Run(0.015);
        Assert.InRange(coarse.By("exact").Run().Estimate.Value, result.Estimate.Low, result.Estimate.High);
        Assert.False(result.Converged);
        Assert.Contains("just started", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Pilots_that_are_cut_short_give_the_estimate_of_their_best_run()
    {
        var experiment = Runs.Yaml(ModelTexts.Example("tandem.yaml")).Unlisted() with { Stop = new(1e-5) };
        var (estimator, runner) = (new Estimator(experiment), experiment.CreateRunner());
        while (estimator.Result(StopCause.TimeLimit).Hits == 0 && estimator.TryNext(out var next))
            estimator.Absorb(next.Id, runner.RunAll(next, TestContext.Current.CancellationToken));

        var result = estimator.Result(StopCause.TimeLimit);
        Assert.Equal((false, null), (result.Converged, estimator.Checkpoint));
        Assert.InRange(Math.Pow(3, -30), result.Estimate.Low, result.Estimate.High);
        Assert.InRange(result.Estimate.Precision!.Value, 0, 0.5);
    }

    private static void AssertNamed(Experiment experiment, string name)
    {
        var result = experiment.By("crude").Run(0.1);
        Assert.False(result.Converged);
        Assert.Contains(name, Assert.Single(result.Warnings), StringComparison.Ordinal);
    }
}
