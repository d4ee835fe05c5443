using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.FlowLines;
using static RestartCluster.Core.Tests.Models.Estimates;

namespace RestartCluster.Core.Tests.Models.FlowLines;

public class FlowLineTests
{
    private static readonly Variable B1 = new("b1"), B2 = new("b2");

    // The level rises and falls at speed 1, and turns at rates 3 and 1: it decays as exp(-2 x).
    private static readonly FlowLine OnOff = new([new(2, 3, 1), new(1)], [new("b1", 30)]);

    // Without failures b1 rises at speed 1 until it is full at time 1; b2 rises at speed 1 throughout.
    private static readonly FlowLine Steady = new([new(3), new(2), new(1)], [new("b1", 1), new("b2", 3.3)]);

    [Fact]
    public void An_overflow_has_its_exact_probability() =>
        AssertEstimates(2 / ((3 * Math.Exp(2 * 7.3)) - 1), OnOff, new Reach(B1 >= 7.3, B1.Is(0)));

    [Fact]
    public void Time_above_a_level_is_counted_from_crossing_to_crossing() =>
        AssertEstimates(0.5 * Math.Exp(-2 * 4.1), OnOff, new SteadyState(B1 >= 4.1));

    [Fact]
    public void Time_at_a_boundary_ends_when_the_level_leaves_it() =>
        AssertEstimates(0.5, OnOff, new SteadyState(B1.Is(0)), 0.01);

    [Fact]
    public void The_line_of_the_1998_paper_has_its_published_value()
    {
        var line = new FlowLine([new(3, 5, 1), new(2, 2, 1), new(1)], [new("b1", 1), new("b2", 3)]);
        AssertEstimates(7.85e-6, line, new Reach(B2 >= 3, B2.Is(0)), 0.04);
    }

    [Fact]
    public void Crossings_come_at_their_exact_times()
    {
        (Expr Event, double Time)[] crossings =
        [
            (B2 >= 0.7, 0.7), (B2 > 0.7, 0.7), (B2.Is(2.1), 2.1), (B2 >= 3.3, 3.3), (B1 + B2 >= 2.5, 1.5),
            (Expr.Min(2 * B1, B2) >= 1.9, 1.9),
        ];
        Assert.All(crossings, c => Assert.Equal(c.Time, Run(Steady, new MeanTime(c.Event), 0.05).Estimate.Value, 1e-6));
    }

    [Fact]
    public void A_curved_event_is_refused() => Assert.Equal("measure", FaultPlace(Steady, new MeanTime(B1 * B2 >= 2)));

    [Fact]
    public void The_importance_function_has_the_exact_decay_and_worth_of_a_working_machine() =>
        Assert.Equal("2*b1 + 1.099*machine1.up - 10", OnOff.SuggestImportance(B1 >= 5).First().ToString());

    [Fact]
    public void A_missing_buffer_is_named() =>
        Assert.Equal("model/buffers", FaultPlace(Steady with { Buffers = [new("b1", 1)] }, new SteadyState(B1 >= 1)));
}
