using RestartCluster.Core.Expressions;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>
/// How many words to give the customers who are not merely counted. Every retrial copies them all, so there are only enough
/// for queues that are much rarer than the event. A run that meets a longer one ends with an error.
/// </summary>
internal static class LineRoom
{
    public const string TooLong = "a queue has grown too long for its customers to be told apart, as their classes, copies or "
        + "clocks require; check that the network is stable, and give the node a 'capacity' that it hardly ever reaches";

    private const int MostWords = 6000;

    /// <summary>A queue has room to become rarer by e to this power, beyond the length that the question needs.</summary>
    private const double Margin = 30;

    public static int Of(Trial trial, Parts parts, Observation observation)
    {
        var (network, traffic) = (trial.Network, ServiceTraffic.AtPeak(trial.Network));
        double named = ExprWalk.Nodes([observation.Event, .. observation.Others]).OfType<Constant>()
            .Where(_ => network.Watch?.Tagging is null).Select(constant => Math.Abs(constant.Value)).DefaultIfEmpty().Max();
        double initial = network.Nodes.Sum(node => (double)node.Initial);
        double most = network.Sources.Any() ? double.PositiveInfinity : initial;
        double[] lengths = [.. network.Topology.All.Select(Length)];
        double words = parts.Stations.Sum(Words) + (2 * network.Sources.Count())
            + parts.Outages.Sum(own => 2.0 * own.Servers * (own.Up.IsTimed || own.Down.IsTimed ? 1 : 0))
            + network.Nodes.Select(node => node.Outlet).OfType<Fork>().Where(fork => Joiner.IsNumbered(network, fork))
                .Sum(fork => 1 + fork.To.Sum(name => lengths[network.Topology[name]]));
        double needed = parts.Stations
            .Sum(s => (double)network.Nodes[s.Index].Initial * Size(s.Queue.Waiting.Concat(s.Queue.Serving)));
        Require(
            needed + (2 * network.Nodes.Sum(node => node.Breakdowns is null ? 0 : node.Servers)) < MostWords / 2,
            "model/nodes",
            $"at the start, more customers and servers must be told apart than the {MostWords / 6} that are supported");
        return (int)Math.Min(words, MostWords);

        double Words(Station station)
        {
            var (node, queue, length) = (network.Nodes[station.Index], station.Queue, lengths[station.Index]);
            double begun = node.HasQueue ? Math.Min(length, (double)node.Servers * queue.Serving.Length) : length;
            double blocked = station.Blocked is { Size: > 0 }
                ? network.Nodes.Zip(lengths, (node, length) => node.HasQueue ? Math.Min(length, node.Servers) : length).Sum()
                : 0;
            return (length * Size(queue.Waiting)) + (begun * Size(queue.Serving)) + blocked;
        }

        double Length(int i)
        {
            var node = network.Nodes[i];
            double work = traffic.Work(i), decay = network.Decay.OfQueue(i) is > 0 and var rate ? rate : 0.05;
            double delayed = 2 * traffic.Inflow(i) * network.Watch?.Tagging?.Longest ?? 0;
            double length = initial + work + (10 * Math.Sqrt(work)) + Math.Max(1.5 * named, delayed)
                + (Margin / Math.Min(decay, 1));
            return Math.Ceiling(
                Math.Min(node.Capacity ?? length, network.Topology.GetsCopies(i) ? double.PositiveInfinity : most));
        }
    }

    private static int Size(IEnumerable<Line> lines) => lines.Select(line => line.Size).DefaultIfEmpty().Max();
}
