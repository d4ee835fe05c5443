using System.Collections.Concurrent;
using MathNet.Numerics.LinearAlgebra;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.Services.Decay;

/// <summary>Nodes whose queues grow together: one alone, those of a shortest-queue balancer, or those of a fork.</summary>
/// <param name="Late">How many of them must be slow at once to delay a customer.</param>
/// <param name="Class">Of that customer. Classes that it is served before do not count.</param>
internal sealed record Bottleneck(int[] Nodes, int Late = 1, int Class = int.MaxValue)
{
    /// <summary>Which of them will be the slow ones is not known beforehand, so they share the worth.</summary>
    public double Share => (double)Late / Nodes.Length;
}

/// <summary>
/// Weights for the customers of a network such that the exponential of their sum keeps its mean while a bottleneck is busy, as
/// the Jackson function does for plain queues. They only guide the simulation.
/// </summary>
internal sealed class ServiceDecay
{
    private const int MostSweeps = 100;

    /// <summary>Those before a late customer have waited from none to all of its delay; the latter matter more.</summary>
    private const double ShareOfDelay = 0.7;

    private readonly ServiceNetwork network;
    private readonly Topology ways;
    private readonly ConcurrentDictionary<Law, Moments> moments = new(ReferenceEqualityComparer.Instance);
    private readonly ConcurrentDictionary<Law, ClockBank> counts = new(ReferenceEqualityComparer.Instance);
    private readonly ConcurrentDictionary<int, double> ownDrains = [];

    public ServiceDecay(ServiceNetwork network)
    {
        (this.network, ways, Traffic) = (network, network.Topology, ServiceTraffic.Offered(network));
        double wait = ShareOfDelay * network.Watch?.Tagging?.Longest ?? 0;
        Nodes = [.. network.Nodes.Select(
            (node, i) => new NodeDecay(node, [.. ways.Classes.Select(c => Traffic.Inflow(i, c))], wait, Of))];
    }

    public ServiceTraffic Traffic { get; }

    public NodeDecay[] Nodes { get; }

    public Moments Of(Law law) => moments.GetOrAdd(law, key => new(key));

    /// <summary>The drain at which the arrivals make up for it; zero if a long queue at the node is not rare.</summary>
    public double DrainOf(int node) => ownDrains.GetOrAdd(node, i => DrainOf(new Bottleneck(network.Group(i))));

    /// <summary>By how much ln P falls with each customer more at a node.</summary>
    public double OfQueue(int node) => network.Nodes[node].Serves ? Nodes[node].Worth(DrainOf(node)) : 0;

    public double DrainOf(Bottleneck bottleneck) => Bisection.Last(
        drain =>
        {
            double[][] weights = Weights(bottleneck, _ => drain, isCapped: false);
            double drained = bottleneck.Share == 1 ? bottleneck.Nodes.Length * drain : bottleneck.Nodes.Select(i => Nodes[i])
                .Sum(node => node.DrainAt(bottleneck.Share * node.Worth(drain, bottleneck.Class), bottleneck.Class));
            return weights.All(own => own.Max() < NodeDecay.MostWorth)
                && network.Sources.Sum(s => Growth(s.Source, weights[s.Node][s.Class]).Rate) is > 0 and var growth
                && growth < drained;
        },
        Nodes[bottleneck.Nodes[0]].Scale);

    /// <summary>The weighted sum of the state, less the customers whom free servers take at once.</summary>
    public Expr Sum(Bottleneck bottleneck, Func<int, double> drainAt)
    {
        var (weights, variables) = (Weights(bottleneck, drainAt, isCapped: true), network.Variables);
        Expr sum = 0;
        foreach (var (i, node) in network.Nodes.Index())
            sum = node.ServedClasses.Aggregate(sum, (terms, c) => Add(terms, weights[i][c], variables.Of(node, c)));
        foreach (var (node, c, source) in network.Sources)
        {
            foreach (var (mode, worth) in Growth(source, weights[node][c]).ByMode.Index())
                sum = Add(sum, worth, variables.Mode(network.Nodes[node], c).Is(mode).AsNumber());
        }

        return bottleneck.Nodes.Aggregate(sum, (terms, i) => terms + Queueing(bottleneck, i, drainAt(i)));
    }

    /// <summary>What turns the weighted customers at one of a bottleneck's nodes into the worth of the wait there.</summary>
    public Expr Queueing(Bottleneck bottleneck, int i, double drain)
    {
        double atOnce = network.Nodes[i].HasQueue ? (network.Nodes[i].Servers - 1) * Nodes[i].Worth(drain, bottleneck.Class) : 0;
        return (LogProbability.Round(bottleneck.Share) * Servers(i, drain)) - LogProbability.Round(bottleneck.Share * atOnce);
    }

    /// <summary>What the servers of a node add: those that are down, and the age of a lone service.</summary>
    public Expr Servers(int i, double drain)
    {
        var node = network.Nodes[i];
        Expr down = node.Breakdowns is null ? 0 : Add(0, Nodes[i].WorthOfDown(drain), node.Down);
        return node.LoneService is { } law ? down + Of(law).ByAge(node.Age, Nodes[i].Tilt(drain)) : down;
    }

    public static Expr Add(Expr sum, double weight, Expr term) =>
        Math.Abs(weight) < 1e-3 ? sum : LogProbability.Add(sum, weight, term);

    /// <summary>By node and class: what a customer is worth at the bottleneck, and may become where it goes next.</summary>
    /// <param name="isCapped">Whether no other node's customers are worth more than the decay of its own queue.</param>
    public double[][] Weights(Bottleneck bottleneck, Func<int, double> drainAt, bool isCapped)
    {
        double[][] own = [.. ways.All.Select(i => ways.Classes.Select(c =>
            bottleneck.Nodes.Contains(i) && Nodes[i].Precedes(c, bottleneck.Class)
                ? bottleneck.Share * Nodes[i].Worth(c, drainAt(i))
                : 0).ToArray())];
        double[][] weights = [.. own.Select(row => new double[row.Length])];
        double change = 1;
        for (int sweep = 0; sweep < MostSweeps && change is > 1e-7 and < double.PositiveInfinity; sweep++)
        {
            change = 0;
            for (int i = weights.Length - 1; i >= 0; i--)
            {
                for (int c = 0; c < weights[i].Length; c++)
                {
                    double weight = own[i][c] + (ways.Visits(i, c) ? Onward(network.Nodes[i].OutletOf(c), c, weights) : 0);
                    if (isCapped && weight > 0 && own[i][c] == 0 && network.Nodes[i].HasQueue && OfQueue(i) is > 0 and var cap)
                        weight = Math.Min(weight, cap);
                    (change, weights[i][c]) = (change + (weight - weights[i][c]), weight);
                }
            }
        }

        return weights;
    }

    // A balancer's shares are nearly certain, where those of routes are random.
    private double Onward(Outlet outlet, int c, double[][] weights) => outlet.Copies.Sum(name => weights[ways[name]][c])
        + (outlet is Routing or ShortestQueue { Choices: 1 }
            ? Ieee.Log(1 + outlet.Onward.Sum(route => route.Probability * (Ieee.Exp(weights[ways[route.To]][c]) - 1)))
            : outlet.Onward.Sum(route => route.Probability * weights[ways[route.To]][c]));

    // The rate at which a stream makes E exp(worth × its customers) grow. For modes it is the Perron root.
    private (double Rate, double[] ByMode) Growth(Source source, double worth)
    {
        if (source is not Modulated modulated)
            return (counts.GetOrAdd(((Renewal)source).Gaps, law => new(law, 1)).Growth(source.Batch * worth), []);
        double[] growths = [.. modulated.Rates.Select(rate => rate * (Ieee.Exp(Math.Min(source.Batch * worth, 50)) - 1))];
        var generator = modulated.Generator + Matrix<double>.Build.DenseOfDiagonalArray(growths);
        var solved = generator.Evd();
        var (first, root) = solved.EigenValues.Select(value => value.Real).Index().MaxBy(value => value.Item);
        double[] logs = [.. solved.EigenVectors.Column(first).Select(x => Ieee.Log(Math.Abs(x) + 1e-30))];
        return (root, [.. logs.Select(log => log - logs.Min())]);
    }
}
