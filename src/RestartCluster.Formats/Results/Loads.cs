using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Components;
using RestartCluster.Core.Models.FlowLines;
using RestartCluster.Core.Models.Multiplexers;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Models.Services;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Formats.Results;

/// <summary>How hard the parts of a built-in model work, from its means alone.</summary>
internal static class Loads
{
    public static string? Of(Model model) => model switch
    {
        Network network => Of(network),
        ServiceNetwork network => Of(network),
        FlowLine line => Of(line),
        ComponentSystem system => Of(system),
        Multiplexer multiplexer => $"The load is {Number(multiplexer.Load)} cells per slot.\n",
        _ => null,
    };

    private static string Of(Network network)
    {
        var traffic = Traffic.Of(network);
        return Of(ServiceNetwork.Of(network)!, i => traffic.Inflows[i], i => traffic.Loads[i]);
    }

    private static string Of(ServiceNetwork network)
    {
        var traffic = ServiceTraffic.Offered(network);
        return Of(network, traffic.Inflow, i => traffic.Load(i));
    }

    private static string Of(ServiceNetwork network, Func<int, double> inflow, Func<int, double> load)
    {
        var nodes = network.Nodes;
        if (!network.Sources.Any())
            return $"The network is closed: it starts with {Count(nodes.Sum(node => (long)node.Initial))} customers.\n";

        int[] serving = [.. network.Topology.All.Where(i => nodes[i].Serves)];
        var table = new Table(
            ["node", "arrival rate", "mean service", "servers", "capacity", "load"],
            [
                .. serving.Select(i => new[]
                {
                    nodes[i].Name, Short(inflow(i)), MeanService(nodes[i]),
                    nodes[i].Servers == ServiceNode.Unlimited ? "unlimited" : Count(nodes[i].Servers), Short(nodes[i].Capacity),
                    Number(nodes[i].Servers == ServiceNode.Unlimited ? 0 : load(i)),
                }),
            ]);
        bool loses = nodes.Any(node => node.MayLose && node.Outlet is not Routing { Routes.IsEmpty: true });
        return table.ToText()
            + string.Concat(serving.OrderByDescending(load).Take(1)
                .Select(i => $"\nThe bottleneck is {nodes[i].Name}, with load {Number(load(i))}."))
            + (loses ? " Behind a node that loses customers, these rates and loads are upper bounds.\n" : "\n");

        static string MeanService(ServiceNode node) =>
            string.Join(", ", node.ServedClasses.Select(c => Short(node.ByClass[c].Service!.Mean)).Distinct());
    }

    private static string Of(FlowLine line)
    {
        double[] up = [.. line.Machines.Select(m => m.FailureRate > 0 ? m.RepairRate / (m.RepairRate + m.FailureRate) : 1)];
        double[] output = [.. line.Machines.Select((machine, i) => machine.Speed * up[i])];
        var table = new Table(
            ["machine", "speed", "share of time up", "mean speed"],
            [.. line.Machines.Select((m, i) => new[] { Count(i + 1), Short(m.Speed), Number(up[i]), Number(output[i]) })]);
        return $"{table.ToText()}\nThe bottleneck is machine {Array.IndexOf(output, output.Min()) + 1}.\n";
    }

    private static string Of(ComponentSystem system) => new Table(
        ["group", "count", "mean life", "mean repair", "down, with a repairer each"],
        [
            .. system.Groups.Select(group => new[]
            {
                group.Name, Count(group.Count), Short(group.Failure.Mean),
                group.Repair is { } repair ? Short(repair.Mean) : "never",
                Number(group.Repair is null ? 1 : group.Strain / (1 + group.Strain)),
            }),
        ]).ToText();
}
