using RestartCluster.Core.Kernel;
using RestartCluster.Core.Methods.Restart;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Pilots;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Methods;

public class ThresholdChoiceTests
{
    private static readonly Hints Restart = new() { Type = "restart", Importance = Q(1) };

    [Fact]
    public void Retrials_follow_equation_2_and_their_rounding_errors_do_not_add_up()
    {
        var levels = Geometric(step: 1, ratio: 2.5, count: 30);

        var plan = ThresholdChoice.Complete(Restart, levels, largestRise: 1);

        // With P_i/0 = 2.5^-i, eq. 2 gives r_i = 2.5^i.
        Assert.Equal(Enumerable.Range(1, 30).Select(i => (double)i), plan.Thresholds);
        Assert.Equal([2, 3], plan.Retrials.Distinct().Order());
        Assert.All(ThresholdChoice.LogEffort(plan, levels), effort => Assert.InRange(effort, -0.25, 0.25));
    }

    [Fact]
    public void Randomised_retrials_are_not_rounded()
    {
        var plan = ThresholdChoice.Complete(Restart with { Randomised = true }, Geometric(1, 2.5, 10), 1);

        Assert.All(plan.Retrials, retrials => Assert.Equal(2.5, retrials, 0.011));
    }

    [Theory]
    [InlineData(10)]
    [InlineData(1000)]
    public void Each_value_of_a_coarse_lattice_gets_one_threshold_just_below_it(double ratio)
    {
        double step = Math.Log(ratio);

        var plan = ThresholdChoice.Complete(Restart, Geometric(step, ratio, count: 12), largestRise: step);

        Assert.Equal(12, plan.Thresholds.Length);
        Assert.All(plan.Thresholds, (threshold, i) => Assert.InRange(threshold / step, i + 0.98, i + 0.999));
        Assert.All(plan.Retrials, retrials => Assert.InRange(retrials / ratio, 0.85, 1.15));
    }

    [Fact]
    public void No_gap_is_just_under_the_largest_step()
    {
        var thresholds = ThresholdChoice.Complete(Restart, Geometric(0.77, 3, 20), largestRise: 0.9).Thresholds;

        Assert.All(thresholds.Zip(thresholds.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 0.899_999, 1.6));
    }

    [Fact]
    public void The_last_retrials_are_fewer_where_the_importance_goes_on_rising()
    {
        var whole = Geometric(1, 3, 11);
        var ending = whole with { Levels = whole.Levels[..^1], LogHits = whole.Levels[^2].LogSteps - Math.Log(30_000) };

        Assert.Equal(300, ThresholdChoice.Complete(Restart, ending, 1).Retrials[^1]);
        Assert.Equal(30, ThresholdChoice.Complete(Restart, ending with { Beyond = [whole.Levels[^1]] }, 1).Retrials[^1]);
    }

    [Theory]
    [InlineData(3, 4, 1)]
    [InlineData(1000, 1.5, 0)]
    [InlineData(3, 500, 0)]
    public void Retrials_are_prolonged_where_levels_are_close_and_cheap(double ratio, double stepsPerVisit, int depth)
    {
        var levels = Geometric(1, ratio, 10, stepsPerVisit);

        Assert.Equal(depth, RestartMethod.BestDepth(ThresholdChoice.Complete(Restart, levels, 1), levels));
    }

    [Fact]
    public void Given_thresholds_get_their_retrials()
    {
        var plan = Known.Queue(20).AssertEstimated(Restart with { Thresholds = [4, 8, 12, 16] }, 0.06).Plan!;

        Assert.Equal([4, 8, 12, 16], plan.Thresholds!.Value);
        Assert.All(plan.Retrials!.Value, retrials => Assert.InRange(retrials, 8, 32));
    }

    [Fact]
    public void One_given_threshold_gets_the_retrials_of_the_1991_paper()
    {
        var plan = Known.Queue(12).AssertEstimated(Restart with { Thresholds = [6] }, 0.06).Plan!;

        Assert.InRange(Assert.Single(plan.Retrials!.Value), 32, 128);
    }

    [Fact]
    public void Given_retrials_get_their_thresholds()
    {
        var same = Known.Queue(20).AssertEstimated(Restart with { Retrials = [8] }, 0.06).Plan!;
        var listed = Known.Queue(12).AssertEstimated(Restart with { Retrials = [4, 64] }, 0.06).Plan!;

        Assert.All(same.Thresholds!.Value, (threshold, i) => Assert.Equal(3 * (i + 1), threshold, 1.5));
        Assert.Equal([2, 8], listed.Thresholds!.Value, (a, b) => Math.Abs(a - b) < 1.5);
    }

    [Fact]
    public void Very_rare_single_steps_get_a_threshold_each()
    {
        var plan = Known.Overflow(6, service: 1000).AssertEstimated(Restart, 0.06).Plan!;

        Assert.Equal([2, 3, 4, 5], plan.Thresholds!.Value.Where(threshold => threshold > 1));
        Assert.All(plan.Retrials!.Value.TakeLast(3), retrials => Assert.InRange(retrials, 500, 2000));
    }

    // Each level is a step higher and so many times rarer, and the event is one more such step away.
    private static LevelProbabilities Geometric(double step, double ratio, int count, double stepsPerVisit = 4)
    {
        Level At(int i) => new(i * step, -i * Math.Log(ratio), Math.Log(stepsPerVisit) - (i * Math.Log(ratio)), SavedStates.None);
        ImmutableArray<Level> all = [.. Enumerable.Range(0, count + 1).Select(At)];
        return new(all, LogHits: At(count + 1).LogSteps, LogReward: 0) { IsWhole = double.IsInteger(step) };
    }
}
