namespace RestartCluster.Core.Models.Services.Decay;

/// <summary>How fast the tail of one class's delay falls, at each bottleneck on its way and as a whole.</summary>
internal sealed class DelayDecay
{
    /// <summary>A rate stays this far below a pole, where the weights would grow without bound.</summary>
    private const double BelowPole = 0.95;

    private const int MostBottlenecks = 64, MostSweeps = 60;

    private readonly ServiceNetwork network;
    private readonly Topology ways;
    private readonly ServiceDecay decay;
    private readonly int? at;
    private readonly bool countsOnlyWaiting;
    private readonly Dictionary<int, double> ownRates;
    private readonly Dictionary<double, double[]> rests = [];
    private readonly HashSet<int> crossed;

    public DelayDecay(ServiceNetwork network, string? at, int @class, bool countsOnlyWaiting)
    {
        (this.network, ways, decay, Class) = (network, network.Topology, network.Decay, @class);
        (this.at, this.countsOnlyWaiting) = (at is null ? null : ways[at], countsOnlyWaiting);
        Visited = [.. ways.All.Where(i => network.Nodes[i].Serves && ways.Comes(i, @class) && (this.at ?? i) == i)];
        crossed = [.. Visited.Where(IsCrossed)];
        (Bottleneck Where, double Rate)[] bottlenecks = [.. Visited.Where(i => network.Nodes[i].Servers != ServiceNode.Unlimited)
            .OrderByDescending(i => decay.Traffic.Load(i)).Take(MostBottlenecks).Select(BottleneckOf)
            .DistinctBy(bottleneck => bottleneck.Nodes[0]).Select(bottleneck => (bottleneck, RateOf(bottleneck)))];
        ownRates = bottlenecks.SelectMany(b => b.Where.Nodes, (b, node) => (node, b.Rate)).DistinctBy(b => b.node).ToDictionary();
        double scale = 1 / Visited.Select(i => network.Nodes[i].ByClass[@class].Service!.Mean).DefaultIfEmpty(1).Max();
        double pole = Bisection.Last(rate => Whole(rate) < NodeDecay.MostWorth * Visited.Length, scale);
        Bottlenecks = [.. bottlenecks.Select(b => (b.Where, Math.Min(b.Rate, BelowPole * pole)))];
        Slowest = Bottlenecks.Select(b => b.Rate).Append(pole > 0 ? BelowPole * pole : scale).Where(rate => rate > 0).Min();
    }

    public int Class { get; }

    /// <summary>The nodes at which its delay can grow.</summary>
    public int[] Visited { get; }

    public (Bottleneck Bottleneck, double Rate)[] Bottlenecks { get; }

    /// <summary>The rate of the likeliest way.</summary>
    public double Slowest { get; }

    /// <summary>ln E exp(rate × the delay of a customer who finds the network empty).</summary>
    public double Whole(double rate) => at is { } node ? Own(node, rate) : network.Sources
        .Where(source => source.Class == Class).Select(source => From(source.Node, rate)).DefaultIfEmpty().Max();

    /// <summary>The same from a node on.</summary>
    public double From(int node, double rate) => Own(node, rate) + Rest(node, rate);

    /// <summary>The same for what follows its service at a node.</summary>
    public double Rest(int node, double rate) => at is null ? Rests(rate)[node] : 0;

    /// <summary>The same for that service.</summary>
    public double Own(int node, double rate) => !network.Nodes[node].Serves ? 0
        : decay.Nodes[node].Unfinished(Class, rate) + (countsOnlyWaiting ? 0 : decay.Nodes[node].OwnService(Class, rate));

    /// <summary>The fork whose copies a node serves, if any.</summary>
    public (int Node, Fork Fork)? ForkOf(int node) => ways.All
        .Where(i => at is null && ways.Visits(i, Class) && ways.CopiesOf(i, Class).Contains(node))
        .Select(i => ((int, Fork)?)(i, (Fork)network.Nodes[i].Outlet)).FirstOrDefault();

    private Bottleneck BottleneckOf(int node) => ForkOf(node) is (_, { Critical: > 1 } fork)
        ? new([.. fork.To.Select(name => ways[name])], fork.Critical, Class)
        : new(network.Group(node), 1, Class);

    // Beyond the steepest drain a long queue at arrival no longer matters, but only those who overtake.
    private double RateOf(Bottleneck bottleneck)
    {
        var node = decay.Nodes[bottleneck.Nodes[0]];
        double drain = decay.DrainOf(bottleneck);
        double steepest = node.Steepest(Class), limit = BelowPole * node.Rate(Class, steepest);

        // Without a decay of its own, as under overload or in a closed network, a queue is as long as it can be anyway.
        return bottleneck.Late * Math.Max(0, drain == 0 ? Math.Min(limit, 0.3 * node.Scale)
            : drain < steepest ? Math.Min(node.Rate(Class, drain), limit / BelowPole * 0.999)
            : limit);
    }

    // Where streams meet, or customers come round again, those whom a customer will find have yet to arrive.
    private bool IsCrossed(int node) => ways.After(node, Class)[node]
        || network.Sources.Count(source => source.Node == node || ways.After(source.Node, source.Class)[node]) > 1;

    private double[] Rests(double rate)
    {
        if (rests.TryGetValue(rate, out double[]? known))
            return known;
        double[] rest = new double[network.Nodes.Length];
        double[] stays = [.. ways.All.Select(i => Stay(i, rate))];
        double change = 1;
        for (int sweep = 0; sweep < MostSweeps && change is > 1e-4 and < double.PositiveInfinity; sweep++)
        {
            change = 0;
            foreach (int i in ways.All.Reverse().Where(i => ways.Visits(i, Class)))
            {
                var outlet = network.Nodes[i].OutletOf(Class);
                double onward = outlet.Onward.Sum(way => way.Probability * Ieee.Exp(stays[ways[way.To]] + rest[ways[way.To]]));
                double next = Ieee.Log(outlet.Leaves + onward);
                if (outlet is Fork fork)
                    next += fork.Critical * fork.To.Max(name => Stay(ways[name], rate / fork.Critical));
                (change, rest[i]) = (change + (next - rest[i]), next);
            }
        }

        return rests[rate] = rest;
    }

    private double Stay(int node, double rate) => !ways.Comes(node, Class) ? 0
        : crossed.Contains(node) && ownRates.GetValueOrDefault(node) is > 0 and var own
            ? Math.Max(Own(node, rate), rate < own ? -Ieee.Log(1 - (rate / own)) : double.PositiveInfinity)
            : Own(node, rate);
}
