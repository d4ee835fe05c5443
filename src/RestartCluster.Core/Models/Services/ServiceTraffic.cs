using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Services;

/// <summary>The long-run rates at which customers and copies come to the nodes, by class.</summary>
internal sealed class ServiceTraffic
{
    private const int MostSweeps = 2000;

    private readonly ServiceNetwork network;
    private readonly double[][] own, copies;

    /// <param name="passes">The share of its customers that a node passes on.</param>
    private ServiceTraffic(ServiceNetwork network, Func<Source, double> rate, Func<ServiceNode, double> passes)
    {
        var (nodes, ways) = (network.Nodes, network.Topology);
        double[][] outside = [.. nodes.Select(node => node.ByClass.Select(c => c.Arrivals is { } s ? rate(s) : 0).ToArray())];
        (this.network, own, copies) = (network, outside, [.. outside.Select(row => new double[row.Length])]);
        double total = 0;
        for (int sweep = 0; sweep < MostSweeps && own.Sum(row => row.Sum()) > total * (1 + 1e-12); sweep++)
        {
            total = own.Sum(row => row.Sum());
            double[][] next = [.. outside.Select(row => row.ToArray())];
            double[][] copied = [.. outside.Select(row => new double[row.Length])];
            foreach (var (i, c) in ways.All.SelectMany(_ => ways.Classes, (i, c) => (i, c)))
            {
                var (outlet, flow) = (nodes[i].OutletOf(c), own[i][c] * passes(nodes[i]));
                foreach (int to in ways.CopiesOf(i, c))
                    copied[to][c] += flow;
                flow *= ways.CopiesOf(i, c).Select(to => passes(nodes[to])).DefaultIfEmpty(1).Min();
                foreach (var (to, chance) in outlet.Onward)
                    next[ways[to]][c] += flow * (outlet is ShortestQueue balancer ? ShareOf(ways[to], balancer, c) : chance);
            }

            (own, copies) = (next, copied);
        }
    }

    /// <summary>As if nobody were lost.</summary>
    public static ServiceTraffic Offered(ServiceNetwork network) => new(network, source => source.Rate, _ => 1);

    /// <summary>The same with every stream at its fastest.</summary>
    public static ServiceTraffic AtPeak(ServiceNetwork network) => new(network, source => source.PeakRate, _ => 1);

    /// <summary>Refuses what is sure to be unstable. Nothing is assumed to get past a node that can lose customers.</summary>
    public static void RequireStable(ServiceNetwork network)
    {
        var least = new ServiceTraffic(network, source => source.Rate, node => node.MayLose ? 0 : 1);
        foreach (var (i, node) in network.Nodes.Index().Where(node => node.Item is { Serves: true, Capacity: null }))
        {
            double load = least.Load(i, c => node.ByClass[c].Patience is null);
            bool mayBeSpared = network.Group(i).Any(other => network.Nodes[other].MayLose || least.Load(other) < 1 - 1e-9);
            Require(
                load < 1 - 1e-9 || (mayBeSpared && network.Group(i).Length > 1),
                node.Place,
                $"the network is unstable: {node.Name} has load {load:G4} ({least.Inflow(i):G4} arrivals per unit of time), "
                + "so its queue grows without end; speed it up or give it a capacity");
        }
    }

    public double Inflow(int node, int @class) => own[node][@class] + copies[node][@class];

    public double Inflow(int node) => own[node].Sum() + copies[node].Sum();

    /// <summary>The work that comes per unit of time: the servers that it would keep busy.</summary>
    public double Work(int node, Func<int, bool>? counts = null) => network.Nodes[node].ServedClasses
        .Where(counts ?? (_ => true)).Sum(c => Inflow(node, c) * network.Nodes[node].ByClass[c].Service!.Mean);

    /// <summary>That over the servers which are up.</summary>
    public double Load(int node, Func<int, bool>? counts = null) => Work(node, counts) / ServersUp(network.Nodes[node]);

    private static double ServersUp(ServiceNode node) => node.Servers * (node.Breakdowns?.Availability ?? 1);

    // Queues that are kept equal are served in proportion to their speeds.
    private double ShareOf(int node, ShortestQueue balancer, int @class)
    {
        double Speed(int i) => ServersUp(network.Nodes[i]) / network.Nodes[i].ByClass[@class].Service?.Mean ?? 1;
        return balancer.Choices == 1
            ? 1.0 / balancer.To.Length
            : Speed(node) / balancer.To.Sum(to => Speed(network.Topology[to]));
    }
}
