using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Components;
using RestartCluster.Core.Models.FlowLines;
using RestartCluster.Core.Models.Multiplexers;
using RestartCluster.Core.Models.Networks;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Formats.Results;

/// <summary>How hard the parts of a built-in model work, from its means alone.</summary>
internal static class Loads
{
    public static string? Of(Model model) => model switch
    {
        Network network => Of(network),
        FlowLine line => Of(line),
        ComponentSystem system => Of(system),
        Multiplexer multiplexer => $"The load is {Number(multiplexer.Load)} cells per slot.\n",
        _ => null,
    };

    private static string Of(Network network)
    {
        var traffic = Traffic.Of(network);
        if (traffic.Outside.Sum() == 0)
            return $"The network is closed: it starts with {Count(network.Nodes.Sum(node => (long)node.Initial))} customers.\n";

        var table = new Table(
            ["node", "arrival rate", "mean service", "servers", "capacity", "load"],
            [
                .. network.Nodes.Select((node, i) => new[]
                {
                    node.Name, Short(traffic.Inflows[i]), Short(node.Service.Mean), Count(node.Servers), Short(node.Capacity),
                    Number(traffic.Loads[i]),
                }),
            ]);
        int busiest = traffic.Loads.MaximumIndex();
        bool loses = network.Nodes.Any(node => node.Capacity is not null && !node.Routes.IsEmpty);
        return $"{table.ToText()}\nThe bottleneck is {network.Nodes[busiest].Name}, with load {Number(traffic.Loads[busiest])}."
            + (loses ? " Behind a node that loses customers, these rates and loads are upper bounds.\n" : "\n");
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
