using RestartCluster.Core.Models.Markov;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Services;

/// <summary>The faults that a service network's description can show.</summary>
internal static class ServiceChecks
{
    private const int Most = MarkovModel.LargestValue, MostClasses = 32, MostBreakingServers = 1000;

    private static readonly string[] OwnVariables = ["down", "blocked", "turn", "age", "mode", "copy"];

    public static void Validate(ServiceNetwork network)
    {
        var (nodes, classes) = (new Dictionary<string, ServiceNode>(), network.Classes);
        Require(network.Nodes.Length > 0, "model/nodes", "a network needs at least one node");
        Require(classes.Length <= MostClasses, "model/classes", $"there can be at most {MostClasses} classes");
        foreach (var (i, name) in classes.Index())
        {
            Require(classes.IndexOf(name) == i, $"model/classes/{i}", $"the class '{name}' is listed twice");
            Require(!OwnVariables.Contains(name), $"model/classes/{i}", $"NODE.{name} has another meaning; rename the class");
        }

        foreach (var node in network.Nodes)
            Require(nodes.TryAdd(node.Name, node), node.Place, $"two nodes are called '{node.Name}'");
        foreach (var node in network.Nodes)
        {
            ValidateServers(node);
            node.Outlet.Validate(node.Place, nodes);
            foreach (var (c, treatment) in node.ByClass.Index())
                Validate(treatment, node, classes.IsEmpty ? node.Place : $"{node.Place}/by-class/{classes[c]}", nodes);
        }

        Require(
            network.Sources.Any() || network.Nodes.Any(node => node.Initial > 0),
            "model/nodes",
            "the network never has a customer: give a node 'arrivals' or 'initial'");
        ValidateWays(network);
        RefuseDeadlock(network);
    }

    private static void ValidateServers(ServiceNode node)
    {
        var (place, room) = (node.Place, node.Capacity ?? Most);
        Require(
            node.Servers is (>= 1 and <= Most) or ServiceNode.Unlimited,
            $"{place}/servers",
            $"servers must be from 1 to {Most} or 'unlimited', but is {node.Servers}");
        Require(room is >= 1 and <= Most, $"{place}/capacity", $"the capacity must be from 1 to {Most}, but is {room}");
        Require(
            node.Initial >= 0 && node.Initial <= room, $"{place}/initial",
            $"initial must be from 0 to {room}, but is {node.Initial}");
        Require(!node.Blocks || node.Capacity is not null, $"{place}/when-full", "without a 'capacity' a node is never full");
        bool onlyPasses = node is { Servers: 1, Capacity: null, Initial: 0, Breakdowns: null, Discipline: Discipline.FirstCome }
            && node.ByClass.Index().All(c => c.Item.Patience is null
                && (c.Item.Arrivals is null || node.OutletOf(c.Index) is not Routing { Routes.IsEmpty: true }));
        Require(node.Serves || onlyPasses, place, $"'{node.Name}' needs the key 'service'");
        if (node.Breakdowns is not var (failure, repair))
            return;
        failure.Validate($"{place}/breakdowns/failure");
        repair.Validate($"{place}/breakdowns/repair");
        Require(
            node.Servers <= MostBreakingServers, $"{place}/breakdowns", $"at most {MostBreakingServers} servers can break down");
    }

    private static void Validate(Treatment treatment, ServiceNode node, string place, Dictionary<string, ServiceNode> nodes)
    {
        treatment.Service?.Validate($"{place}/service");
        treatment.Arrivals?.Validate($"{place}/arrivals");
        treatment.Patience?.Validate($"{place}/patience");
        treatment.Route?.Validate(place, nodes);
        Require(
            treatment.Patience is null || node.Discipline != Discipline.ProcessorSharing,
            $"{place}/patience",
            "under processor sharing service begins at once, so nobody would lose patience");
    }

    private static void ValidateWays(ServiceNetwork network)
    {
        var ways = network.Topology;
        foreach (var (i, node) in network.Nodes.Index())
        {
            foreach (int c in ways.Classes.Where(c => ways.Comes(i, c)))
            {
                Require(
                    !node.Serves || node.ByClass[c].Service is not null,
                    node.Place,
                    $"the class '{network.Classes.ElementAtOrDefault(c)}' comes to {node.Name}, which has no 'service' for it");
                Require(
                    ways.Visits(i, c) || node.OutletOf(c) is Routing { Routes.IsEmpty: true },
                    node.Place,
                    $"{node.Name} gets only copies, which end there; to go on after the join, give the fork a 'then'");
                Require(
                    !Passes(i, c) || !ways.Reached(ways.Next(i, c), j => Passes(j, c) ? ways.Next(j, c) : [])[i],
                    node.Place,
                    $"customers can come back to {node.Name} in no time, through nodes without 'service'");
            }
        }

        foreach (var (c, name) in network.Classes.Index().Where(c => network.Sources.Any(source => source.Class == c.Index)))
        {
            bool isServed = ways.All.Any(i => ways.Comes(i, c) && network.Nodes[i].Serves);
            Require(isServed, $"model/classes/{c}", $"no node on the way of the class '{name}' serves it");
        }

        bool Passes(int node, int c) => !network.Nodes[node].Serves && !ways.CopiesOf(node, c).Any();
    }

    // Nodes that block each other in a circle stop for ever once all are full. Sooner or later they are, if customers suffice.
    private static void RefuseDeadlock(ServiceNetwork network)
    {
        var (ways, nodes) = (network.Topology, network.Nodes);
        bool multiplies = network.Sources.Any() || ways.All.Any(ways.GetsCopies);
        double customers = multiplies ? double.PositiveInfinity : nodes.Sum(node => (double)node.Initial);
        int[][] blockers = [.. ways.All.Select(i => ways.Blockers(i).ToArray())];
        foreach (int first in ways.All.Where(i => nodes[i].Blocks))
        {
            var (open, seen) = (new PriorityQueue<ImmutableList<int>, double>([([first], 0.0)]), new HashSet<int>());
            while (open.TryDequeue(out var circle, out double room) && room <= customers)
            {
                Require(
                    circle.Count == 1 || circle[^1] != first,
                    $"{nodes[first].Place}/when-full",
                    $"blocking can end in a deadlock: once {string.Join(" -> ", circle.Select(i => nodes[i].Name))} are full, "
                    + "each waits for the next for ever; let one of them lose its customers, or have no capacity");
                foreach (int next in seen.Add(circle[^1]) ? blockers[circle[^1]] : [])
                    open.Enqueue(circle.Add(next), room + nodes[next].Capacity!.Value);
            }
        }
    }
}
