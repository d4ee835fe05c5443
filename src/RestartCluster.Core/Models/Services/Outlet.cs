using RestartCluster.Core.Models.Networks;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Services;

/// <summary>Where a node sends the customers that it has finished with.</summary>
internal abstract record Outlet
{
    /// <summary>The nodes that a customer goes on to, each with its chance if all were equally busy.</summary>
    public abstract IEnumerable<Route> Onward { get; }

    /// <summary>The nodes that get a copy of it.</summary>
    public virtual ImmutableArray<string> Copies => [];

    /// <summary>The chance that it leaves the network here.</summary>
    public double Leaves => 1 - Onward.Sum(route => route.Probability) is > Route.RoundingSlack and var rest ? rest : 0;

    /// <param name="place">Of its node, or of its class there.</param>
    public abstract void Validate(string place, IReadOnlyDictionary<string, ServiceNode> nodes);

    protected static void RequireNodes(ImmutableArray<string> names, string place, IReadOnlyDictionary<string, ServiceNode> nodes)
    {
        Require(names.Length > 0, place, "'to' needs at least one node");
        foreach (string name in names)
        {
            RequireKnown(name, nodes.Keys, place, "node");
            Require(names.Count(other => other == name) == 1, place, $"'{name}' is listed twice");
        }
    }
}

/// <summary>A random choice. Whom no route takes leaves the network.</summary>
internal sealed record Routing(ImmutableArray<Route> Routes) : Outlet
{
    public static readonly Routing None = new([]);

    public override IEnumerable<Route> Onward => Routes.Where(route => route.Probability > 0);

    public override void Validate(string place, IReadOnlyDictionary<string, ServiceNode> nodes) =>
        Route.Validate(Routes, place, nodes.Keys);
}

/// <summary>A load balancer that takes its nodes in turn.</summary>
internal sealed record RoundRobin(ImmutableArray<string> To) : Outlet
{
    public override IEnumerable<Route> Onward => To.Select(name => new Route(name, 1.0 / To.Length));

    public override void Validate(string place, IReadOnlyDictionary<string, ServiceNode> nodes) =>
        RequireNodes(To, $"{place}/dispatch/to", nodes);
}

/// <summary>A load balancer that takes the node with the fewest customers, with ties at random.</summary>
/// <param name="Choices">How many different nodes it looks at, drawn at random.</param>
internal sealed record ShortestQueue(ImmutableArray<string> To, int Choices) : Outlet
{
    public override IEnumerable<Route> Onward => To.Select(name => new Route(name, 1.0 / To.Length));

    public override void Validate(string place, IReadOnlyDictionary<string, ServiceNode> nodes)
    {
        RequireNodes(To, $"{place}/dispatch/to", nodes);
        Require(
            Choices >= 1 && Choices <= To.Length,
            $"{place}/dispatch/choices",
            $"choices must be from 1 to the {To.Length} nodes of 'to', but is {Choices}");
        foreach (string name in To)
            Require(nodes[name].Serves, $"{place}/dispatch/to", $"{name} has no 'service', so it has no queue to compare");
    }
}

/// <summary>A copy goes to each node, and ends there. When enough have been served the customer goes on.</summary>
/// <param name="Then">Null if it leaves the network.</param>
internal sealed record Fork(ImmutableArray<string> To, int Needs, string? Then) : Outlet
{
    public const int Widest = 255;

    public override IEnumerable<Route> Onward => Then is null ? [] : [new(Then, 1)];

    public override ImmutableArray<string> Copies => To;

    /// <summary>How many copies must be late, or lost, for the customer to be.</summary>
    public int Critical => To.Length - Needs + 1;

    public override void Validate(string place, IReadOnlyDictionary<string, ServiceNode> nodes)
    {
        RequireNodes(To, $"{place}/fork/to", nodes);
        Require(To.Length <= Widest, $"{place}/fork/to", $"a fork has at most {Widest} nodes, not {To.Length}");
        Require(
            Needs >= 1 && Needs <= To.Length,
            $"{place}/fork/needs",
            $"needs must be from 1 to the {To.Length} nodes of 'to', but is {Needs}");
        if (Then is not null)
            RequireKnown(Then, nodes.Keys, $"{place}/fork/then", "node");
        foreach (string name in To)
        {
            Require(nodes[name].Serves, $"{place}/fork/to", $"{name} has no 'service', so it cannot serve a copy");
            Require(!nodes[name].Blocks, $"{place}/fork/to", $"{name} blocks when it is full, but a copy has nowhere to stay");
        }
    }
}
