using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Networks;

namespace RestartCluster.Core.Models.Services.Decay;

/// <summary>Importance functions for long queues in a service network, and so for its losses.</summary>
internal sealed class QueueImportance(ServiceNetwork network)
{
    private readonly ServiceDecay decay = network.Decay;

    public IEnumerable<Expr> Suggestions(Expr @event) =>
        LogProbability.Of(@event, unit: 1, LogChance) is { } found ? [found] : [];

    /// <summary>The nodes at which one long service may be a likely way to the event.</summary>
    public IEnumerable<ServiceNode> NodesWithLongServices(Expr @event) => LogProbability.Parts(@event) is { } forms
        ? forms.SelectMany(form => Targets(form).SelectMany(target => LongServices(target, form)))
            .Select(way => way.Node).Distinct()
        : network.Nodes.Where(node => node.ByClass.Any(treatment => treatment.Service?.IsHeavyTailed == true));

    private Expr LogChance(LinearForm form)
    {
        int[] targets = Targets(form);
        if (targets.Length == 0)
            return LogProbability.Linear(form, 1);
        var usual = targets.Select(i => Sum(i) + LogProbability.Round(Offset(i, form))).Aggregate(Expr.Max);

        // A sum of queues can be made up by all of them together.
        if (targets.Length > 1)
            usual = Expr.Max(usual, LogProbability.Linear(form, LogProbability.UnitCost(form, name => Worth(NodeOf(name)))));
        return targets.SelectMany(target => LongServices(target, form)).Where(way => way.Node.Servers == 1)
            .Select(way => way.Service.LogChance(usual)).Aggregate(usual, Expr.Max);
    }

    // None unless the form asks for long queues, and those are rare.
    private int[] Targets(LinearForm form) =>
        form.Weights.All(term => term.Value > 0 && NodeOf(term.Key) is >= 0 and var i && decay.DrainOf(i) > 0)
            ? [.. form.Weights.Keys.Select(NodeOf).Distinct()]
            : [];

    private int NodeOf(string name) => network.Topology.All.FirstOrDefault(
        i => network.Nodes[i] is { Serves: true } node
            && (node.Name == name || node.ServedClasses.Any(c => network.Variables.Of(node, c).Name == name)),
        -1);

    private double Worth(int node) => decay.OfQueue(node);

    private Expr Sum(int node) => decay.Sum(new(network.Group(node)), _ => decay.DrainOf(node));

    private double Offset(int node, LinearForm form)
    {
        double length = -form.Offset / form.Weights.Where(term => NodeOf(term.Key) == node).Max(term => term.Value);
        return -Worth(node) * (length - (network.Nodes[node].HasQueue ? network.Nodes[node].Servers - 1 : 0));
    }

    private IEnumerable<(ServiceNode Node, LongService Service)> LongServices(int target, LinearForm form)
    {
        double[][] weights = decay.Weights(new(network.Group(target)), _ => decay.DrainOf(target), isCapped: true);
        return
            from i in network.Topology.All
            let node = network.Nodes[i]
            from c in node.ServedClasses
            let plain = new Node(node.Name, node.ByClass[c].Service!) { Servers = node.Servers, Capacity = node.Capacity }
            let service = new LongService(plain, decay.Traffic.Inflow(i), weights[i][c])
            where node.HasQueue && service.Competes(-Offset(target, form))
            select (node, service);
    }
}
