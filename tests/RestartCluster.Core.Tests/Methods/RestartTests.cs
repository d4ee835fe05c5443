using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Methods;

/// <summary>Each way of splitting is within 1% of an exact value.</summary>
public class RestartTests
{
    private static readonly Hints Restart = new()
    {
        Type = "restart",
        Importance = Q(1),
        Thresholds = [2, 3, 4, 5, 6, 7, 8, 9],
        Retrials = [2],
        Prolongation = 0,
    };

    [Fact]
    public void Crude_simulation()
    {
        Known.Queue(4).AssertEstimated(new() { Type = "crude" });
        Known.Overflow(4).AssertEstimated(new() { Type = "crude" });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Retrials_prolonged_to_any_depth(int depth)
    {
        Known.Queue(10).AssertEstimated(Restart with { Prolongation = depth });
        Known.Overflow(10).AssertEstimated(Restart with { Prolongation = depth });
    }

    [Fact]
    public void Splitting() => Known.Queue(10).AssertEstimated(Restart with { Type = "splitting", Prolongation = null });

    [Fact]
    public void One_threshold() => Known.Queue(8).AssertEstimated(Restart with { Thresholds = [4], Retrials = [16] });

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Jumps_over_several_thresholds(int depth) => Known.Queue(8).AssertEstimated(Restart with
    {
        Thresholds = [2.2, 2.5, 3, 4.5, 4.7, 5, 7],
        Retrials = [2, 2, 2, 2, 1, 2, 3],
        Prolongation = depth,
    });

    [Fact]
    public void A_start_above_some_thresholds() =>
        Known.Overflow(7).AssertEstimated(Restart with { Thresholds = [-1, 0, 3, 5], Retrials = [3] });

    [Fact]
    public void A_rare_set_that_is_reached_from_several_regions()
    {
        var plan = Restart with { Importance = (0.6 * Q(1)) + Q(2), Retrials = [2], Prolongation = 1 };

        var result = Known.SecondQueue(5).AssertEstimated(plan);

        Assert.InRange(result.Levels.Count(level => level.Hits > 0), 4, 9);
    }

    [Fact]
    public void Randomised_retrials() => Known.Queue(10).AssertEstimated(Restart with { Retrials = [1.7], Prolongation = 1 });

    [Fact]
    public void More_uneven_thresholds_than_are_compared_in_turn() => Known.Overflow(9).AssertEstimated(Restart with
    {
        Thresholds = [2, 3, 4, 5, 6, 7, 8, .. Enumerable.Range(4, 70).Select(i => (double)i * i)],
    });

    [Fact]
    public void A_mean_time() => Known.TimeToOverflow(10).AssertEstimated(Restart with { Prolongation = 1 });

    [Fact]
    public void A_time_bound() => Known.OverflowWithin(9, 5).AssertEstimated(Restart with { Prolongation = 1 });

    [Fact]
    public void Segments_after_a_warm_up() => Known.Queue(10).AssertEstimated(Restart with { WarmUp = 100, Prolongation = 1 });

    [Fact]
    public void Every_subtree_in_a_unit_of_its_own() =>
        Known.Overflow(3).AssertEstimated(Restart with { Thresholds = [2], EventBudget = 1, Paths = 1000 }, tolerance: 0.03);

    [Fact]
    public void Weights_near_the_smallest_double()
    {
        var question = Known.Overflow(300, service: 10);
        var plan = Restart with { Thresholds = [.. Enumerable.Range(2, 298).Select(i => (double)i)], Retrials = [10] };

        question.AssertEstimated(plan with { Prolongation = 1, Paths = 2000 }, tolerance: 0.2);
        Assert.InRange(question.Value, 1e-300, 1e-299);
    }
}
