using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Randomness;
using static RestartCluster.Core.Tests.Models.Estimates;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Models.Networks;

public class NetworkSimulatorTests
{
    // P(q >= 12) of M/G/1 at load 1/2, from the level-crossing recursion of its embedded chain.
    private static readonly Dictionary<string, (Law Service, double Tail)> Queues = new()
    {
        ["weibull"] = (new Weibull(2, 1), 6.6206e-6),
        ["gamma"] = (new Gamma(2.5, 1), 1.7222e-5),
        ["uniform"] = (new Uniform(0.5, 1.5), 1.4732e-6),
        ["lognormal"] = (new Lognormal(0.5, 1), 7.7122e-6),
    };

    public static TheoryData<string> Services => [.. Queues.Keys];

    [Theory]
    [MemberData(nameof(Services))]
    public void A_single_queue_has_its_exact_tail(string name) =>
        AssertEstimates(
            Queues[name].Tail, new Network([new Node("q1", Queues[name].Service).Fed(0.5)]), new SteadyState(Q(1) >= 12));

    [Fact]
    public void Regular_arrivals_find_a_geometric_queue()
    {
        // σ = exp(-2 (1 - σ)).
        var network = new Network([Station(1, 2) with { Arrivals = new Deterministic(1) }]);
        AssertEstimates(Math.Pow(0.20318787, 8), network, new SteadyState(Q(1) >= 8, "q1"));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_loss_system_that_is_never_empty_follows_Erlangs_formula()
    {
        var network = new Network([new Node("q1", new Uniform(0, 2)) { Servers = 26, Capacity = 26 }.Fed(15)]);
        double lost = Enumerable.Range(1, 26).Aggregate(1.0, (b, n) => 15 * b / (n + (15 * b)));
        AssertEstimates(lost, network, new SteadyState(Q(1) >= 26, "q1"), 0.04);
    }

    [Fact]
    public void Routing_and_what_arrivals_see_agree_with_the_Markov_form()
    {
        Node[] Nodes(Law law) =>
        [
            Station(1, 3, (1, 0.2), (2, 0.7)).Fed(1) with { Capacity = 4 },
            Station(2, 1, (1, 0.3)) with { Service = law, Servers = 2, Capacity = 5 },
        ];
        var crowded = Q(1) + Q(2) >= 7;
        double exact = new ExactChain(NetworkChain.Of(new([.. Nodes(new Erlang(2, 1))]))).MeanAtArrivals("q2", crowded);
        AssertEstimates(exact, new Network([.. Nodes(new Gamma(2 + 1e-9, 1))]), new SteadyState(crowded, "q2"));
    }

    [Fact]
    public void A_place_is_freed_before_it_is_asked_for_at_the_same_instant()
    {
        // Three times 0.1 is not 0.3 in binary.
        var first =
            Station(1, 1, (2, 1)) with { Arrivals = new Deterministic(0.3), Service = new Deterministic(0.1 + 0.1 + 0.1) };
        var simulator = SimulatorOf(new([first, new Node("q2", new Deterministic(0.3))]));
        var random = new ScalarRandom(1);
        for (int step = 0; step < 10_000; step++)
        {
            simulator.Step(ref random, isCopy: step % 7 == 0);
            Assert.True(simulator.Shown is [<= 1, <= 1, ..]);
        }
    }

    [Fact]
    public void A_copy_draws_its_clocks_again_and_the_original_keeps_them()
    {
        var simulator = SimulatorOf(new([new Node("q1", new Weibull(2, 1)) { Initial = 2, Servers = 2 }]));
        var random = new ScalarRandom(1);
        simulator.Step(ref random, isCopy: false);
        var (shown, hidden) = (simulator.Shown.ToArray(), simulator.Hidden.ToArray());
        double Rest(bool isCopy)
        {
            shown.CopyTo(simulator.Shown, 0);
            hidden.CopyTo(simulator.Hidden, 0);
            return simulator.Step(ref random, isCopy);
        }

        Assert.Equal(Rest(isCopy: false), Rest(isCopy: false));
        Assert.NotEqual(Rest(isCopy: true), Rest(isCopy: true));
    }

    [Fact]
    public void An_event_allocates_nothing()
    {
        Law[] laws = [new Gamma(2.5, 4), new Lognormal(1, 4), new Hyperexponential([0.5, 0.5], [3, 9]), new Pareto(3, 4)];
        var simulator = SimulatorOf(new([.. laws.Select((law, i) => new Node($"q{i}", law).Fed(1))]));
        var random = new ScalarRandom(1);
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int step = 0; step < 5000; step++)
                simulator.Step(ref random, isCopy: true);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Math.Min(Allocated(), Allocated()));
    }

    [Fact]
    public void Too_many_clocks_are_refused() => Assert.Equal(
        "model/nodes",
        FaultPlace(new Network([new Node("q1", new Weibull(2, 1)) { Servers = 5000 }.Fed(1)]), new SteadyState(Q(1) >= 9)));

    private static Simulator SimulatorOf(Network network)
    {
        var model = NetworkSimulator.ModelOf(network);
        var simulator = model.Simulators(new SteadyState(Expr.True).Observe(PathCut.None))();
        model.Variables.Select(variable => variable.Initial).ToArray().CopyTo(simulator.Shown, 0);
        return simulator;
    }
}
