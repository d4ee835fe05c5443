using RestartCluster.Core.Estimation;
using RestartCluster.Core.Plans;
using RestartCluster.Formats.Experiments;

namespace RestartCluster.Core.Tests.Theory;

public class EfficiencyTests
{
    private const double Z95 = 1.959964;

    [Fact]
    public void Evenly_spaced_thresholds_with_the_best_retrials_lose_only_what_equation_3_says()
    {
        var efficiency = Efficiency.Of(Geometric(thresholds: 400, ratio: 0.25, retrials: 4))!;

        Assert.Equal(1, efficiency.HitProbability / Math.Pow(0.25, 400), 1e-6);
        Assert.Equal(1, efficiency.Retrials, 0.001);
        Assert.Equal((4 + 0.25 - 2) / Math.Pow(Math.Log(0.25), 2), efficiency.Thresholds, 0.001);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void Too_few_or_too_many_retrials_cost_much_over_many_levels(double retrials) =>
        Assert.InRange(Efficiency.Of(Geometric(thresholds: 30, ratio: 0.25, retrials))!.Retrials, 10, 200);

    // A busy period at load 1/2 has 4 events on average, its first arrival included, and reaches L once in 2^L - 1 times.
    [Fact]
    public void The_gain_of_a_real_run_is_that_over_counting_busy_periods()
    {
        var experiment = ExperimentSource.Of("""
            model: {type: network, nodes: {q: {arrivals: {rate: 1}, service: {rate: 2}}}}
            measure: {type: reach, event: q >= 12, before: q == 0}
            method: {type: restart, importance: q, thresholds: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11], retrials: 2, prolongation: 0}
            stop: {precision: 0.5%}
            """).Read();

        var result = DirectDriver.Run(experiment, token: TestContext.Current.CancellationToken);

        double crudeEvents = 4 * 4094 / Math.Pow(result.Estimate.Precision!.Value / Z95, 2);
        Assert.Equal(1, Efficiency.Of(result)!.Gain * (result.Events - result.PilotEvents) / crudeEvents, 0.05);
    }

    [Fact]
    public void A_run_without_hits_has_no_factors() =>
        Assert.Null(Efficiency.Of(Geometric(3, 0.25, 4) with { Estimate = new(0, 0, 1, null) }));

    // Each level is reached with the same ratio, and every event at the top is a hit.
    private static Result Geometric(int thresholds, double ratio, double retrials)
    {
        long Events(int i) => (long)(1e12 * Math.Pow(ratio * retrials, i) * (i < thresholds ? 1 - ratio : 1));

        var levels = Enumerable.Range(0, thresholds + 1).Select(
            i => new LevelRow(i, i == 0 ? 1 : retrials, 0, i == thresholds ? Events(i) : 0, ratio, 0) { Events = Events(i) });
        return new(new(1, 1, 1, 0.01), 0.95, true, "restart", 1)
        {
            Levels = [.. levels],
            Events = levels.Sum(level => level.Events),
            Hits = Events(thresholds),
        };
    }
}
