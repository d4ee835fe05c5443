using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Tests.Methods;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Models.Markov;

/// <summary>Each question is about the first node, among enough others to make the model large.</summary>
public class ThinnedDynamicsTests
{
    private static readonly Hints Restart = new() { Type = "restart", Importance = Q(1) };

    [Fact]
    public void Proposals_come_in_proportion_to_their_rates()
    {
        var table = TransitionTable.Of(NetworkChain.Of(new([Station(1, 2).Fed(1) with { Servers = 2 }, Station(2, 5)])))!;
        var (drawn, random) = (new int[1_000_000], new ScalarRandom(1));
        table.Draw(drawn, ref random);
        double[] shares =
            [.. Enumerable.Range(0, table.Proposals.Length).Select(i => drawn.Count(proposal => proposal == i) / 1e6)];
        Assert.Equal([0.1, 0.2, 0.2, 0.5], shares, (a, b) => Math.Abs(a - b) < 0.002);
    }

    [Fact]
    public void The_share_of_arrivals_that_several_servers_lose()
    {
        double[] weights = [1, 2, 2, 4 / 3.0, 8 / 9.0, 16 / 27.0];
        var node = Station(1, 20).Fed(40) with { Servers = 3, Capacity = 5 };
        AssertEstimated(node, new SteadyState(Q(1) >= 5, "q1"), weights[^1] / weights.Sum());
    }

    // P(n = 0) = 1 - ρ, and P(n = 1) = (1 - ρ)(1 - a) / a, where a is the chance of no arrival in a service.
    [Fact]
    [Trait("Category", "Slow")]
    public void Services_in_phases() => AssertEstimated(
        new Node("q1", new Erlang(3, 40)).Fed(20), new SteadyState(Q(1) >= 2), 1 - (0.5 * Math.Pow(7 / 6.0, 3)));

    [Fact]
    public void A_time_bound() =>
        AssertEstimated(Station(1, 40).Fed(20), new Reach(Q(1) >= 6, Within: 0.25), Known.OverflowWithin(6, 5).Value);

    [Fact]
    [Trait("Category", "Slow")]
    public void Customers_move_round_a_large_ring()
    {
        var ring = new Network([.. Enumerable.Range(1, 90).Select(i => Station(i, i == 1 ? 4 : 5, ((i % 90) + 1, 0.5)).Fed(1))]);
        var plan = Restart with { Importance = Q(1) + (0.6 * Q(90)) + (0.3 * Q(89)) };
        AssertThinned(new(ring, new SteadyState(Q(1) >= 6), 1 / 64.0), plan, 0.04);
    }

    private static void AssertEstimated(Node first, Measure measure, double exact) => AssertThinned(
        new(new Network([first, .. Enumerable.Range(2, 120).Select(i => Station(i, 0.4).Fed(0.2))]), measure, exact),
        Restart,
        0.03);

    private static void AssertThinned(Known known, Hints plan, double tolerance)
    {
        Assert.IsType<ThinnedDynamics>(new Plan(PathCut.None).Dynamics(known.Model.Compile(), known.Measure));
        known.AssertEstimated(plan, tolerance);
    }
}
