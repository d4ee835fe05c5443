using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Services;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Measures;

/// <summary>A long-run share of the customers of a network.</summary>
/// <param name="At">The node at which they count; null for their whole way.</param>
/// <param name="Class">Null for all.</param>
internal abstract record ServiceMeasure(Expr Event, string? At, string? Class) : Measure(Event)
{
    public override bool IsLongRun => true;

    protected string Scope => (Class is null ? "" : $" of {Class}") + (At is null ? "" : $" at {At}");

    public override void Validate(Model model) => model.RequireSteadyState();

    /// <summary>The network, made to count the customers in question.</summary>
    protected ServiceNetwork Watched(Model model)
    {
        var network = ServiceNetwork.Of(model);
        Require(network is not null, "measure/type", "delays and losses are those of customers, so the model must be a network");
        if (At is not null)
            RequireKnown(At, network.Nodes.Select(node => node.Name), "measure/at", "node");
        Require(Class is null || !network.Classes.IsEmpty, "measure/class", "the model has no 'classes'");
        if (Class is not null)
            RequireKnown(Class, network.Classes, "measure/class", "class");
        var (watch, ways) = (new Watch(At, Class is null ? null : network.Classes.IndexOf(Class)), network.Topology);
        string who = Class is null ? "customer" : $"customer of the class '{Class}'";
        Require(
            At is null ? network.Sources.Any(source => watch.Covers(source.Class))
                : ways.Classes.Any(c => watch.Covers(c) && ways.Comes(ways[At], c)),
            At is not null ? "measure/at" : Class is not null ? "measure/class" : "measure",
            At is null ? $"no {who} arrives from outside; ask 'at' a node" : $"no {who} ever comes to {At}");
        return network with { Watch = watch };
    }
}
