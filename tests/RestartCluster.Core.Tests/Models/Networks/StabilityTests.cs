using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Validation;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Models.Networks;

public class StabilityTests
{
    [Theory]
    [InlineData(1, 3, "q1")]
    [InlineData(2, 0.9, "q2")]
    public void An_overloaded_node_is_named(double first, double second, string name) =>
        Assert.Equal($"model/nodes/{name}", Unstable(Tandem(first, second)));

    [Fact]
    public void Feedback_counts_towards_the_load()
    {
        Assert.NotNull(Unstable(new([Station(1, 1.9, (1, 0.5)).Fed(1)])));
        Assert.Null(Unstable(new([Station(1, 2.1, (1, 0.5)).Fed(1)])));
    }

    // M/M/1/2 with load 1/2 passes on 6/7 of its arrivals.
    [Theory]
    [InlineData(0.86, null)]
    [InlineData(0.85, "model/nodes/q3")]
    public void Losses_at_a_finite_node_relieve_the_next(double rate, string? place)
    {
        var nodes = Tandem(5, 2, rate).Nodes;
        Assert.Equal(place, Unstable(new(nodes.SetItem(1, nodes[1] with { Capacity = 2 }))));
    }

    [Fact]
    public void A_loop_without_exit_is_stable_only_if_nobody_enters()
    {
        Assert.Null(Unstable(new([Station(1, 1, (2, 1)) with { Initial = 5 }, Station(2, 3, (1, 1))])));
        Assert.NotNull(Unstable(new([Station(1, 1, (2, 1)).Fed(0.01), Station(2, 3, (1, 1))])));
    }

    private static string? Unstable(Network network) =>
        Record.Exception(network.RequireSteadyState) is { } fault ? Assert.IsType<InvalidExperimentException>(fault).Place : null;
}
