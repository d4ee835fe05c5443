using RestartCluster.Core.Validation;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Methods;

public class StagePilotTests
{
    private static readonly Hints Effort = new() { Type = "fixed-effort", Importance = Q(1) };
    private static readonly Hints Splitting = Effort with { Type = "fixed-splitting" };

    [Fact]
    public void Stages_succeed_at_a_rate_near_e_to_the_minus_two()
    {
        var result = Known.Overflow(25).AssertEstimated(Effort, 0.1);

        Assert.InRange(result.Levels.Length, 8, 9);
        Assert.All(result.Levels.Skip(1), level => Assert.InRange(level.ConditionalProbability, 0.06, 0.26));
    }

    [Fact]
    public void Optimal_efforts_follow_equation_5()
    {
        var plan = Effort with { Thresholds = [3, 9, 11] };

        var optimal = Known.Overflow(14).AssertEstimated(plan with { EffortFrom = "optimal" }, 0.1).Plan!;
        var equal = Known.Overflow(14).AssertEstimated(plan with { EffortFrom = "equal" }, 0.1).Plan!;

        // The success rates are 1/7, 1/73, 1/4 and 1/8.
        double[] exact = [Math.Sqrt(72 / 6.0), Math.Sqrt(3 / 6.0), Math.Sqrt(7 / 6.0)];
        Assert.Equal(exact, optimal.Efforts!.Value, (a, b) => Math.Abs((a / b) - 1) < 0.15);
        Assert.Equal([1], equal.Efforts!.Value);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Fixed_splitting_neither_explodes_nor_dies_out(bool isGlobal)
    {
        var plan = isGlobal ? Splitting with { Step = "global" } : Splitting with { Randomised = true };

        var result = Known.Overflow(25).AssertEstimated(plan, 0.1);

        Assert.All(result.Levels.Skip(1), level => Assert.InRange((double)level.Entries / result.Levels[1].Entries, 0.4, 2.5));
        Assert.Equal(isGlobal, result.Plan!.Retrials!.Value.All(double.IsInteger));
    }

    [Fact]
    public void Given_efforts_or_splits_get_their_thresholds()
    {
        var effort = Known.Overflow(12).AssertEstimated(Effort with { Efforts = [1, 2, 1] }, 0.1).Plan!;
        var splitting = Known.Overflow(12).AssertEstimated(Splitting with { Retrials = [4] }, 0.1).Plan!;

        Assert.Equal(3, effort.Thresholds!.Value.Length);
        Assert.InRange(splitting.Thresholds!.Value.Length, 4, 6);
    }

    [Fact]
    public void A_common_event_needs_no_threshold() =>
        Assert.Empty(Known.Overflow(2).AssertEstimated(Effort, 0.02).Plan!.Thresholds!.Value);

    [Fact]
    public void Cycles_are_served_too()
    {
        Known.Queue(20).AssertEstimated(Effort, 0.1);
        Known.TimeToOverflow(20).AssertEstimated(Splitting, 0.1);
    }

    [Fact]
    public void Keys_that_do_not_fit_together_are_refused()
    {
        Assert.Equal("method/effort", Refused(Effort with { Thresholds = [2, 4, 6], Efforts = [1, 2] }));
        Assert.Equal("method/truncation", Refused(Splitting with { Step = "global", Truncation = 2 }));

        static string Refused(Hints plan) =>
            Assert.Throws<InvalidExperimentException>(() => Known.Overflow(9).Under(plan, 0.1)).Place;
    }
}
