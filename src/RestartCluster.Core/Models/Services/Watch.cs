using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Services;

/// <summary>The customers whose losses or delays a measure asks for.</summary>
/// <param name="At">The node at which they count; null for their whole way through the network.</param>
/// <param name="Class">Null for all.</param>
internal sealed record Watch(string? At, int? Class)
{
    /// <summary>
    /// What <see cref="Dynamics.Arrivals"/> knows under a watch: the customers who count, those of them who are lost, and the
    /// weight of the tagged customer in the step in which its delay ends.
    /// </summary>
    public const string Counted = "#counted", Lost = "#lost", Finished = "#finished";

    /// <summary>Null if only losses are counted.</summary>
    public Tagging? Tagging { get; init; }

    public bool Covers(int @class) => (Class ?? @class) == @class;
}

/// <summary>
/// How delays are measured. Each customer who counts becomes the tagged one with a small chance, in place of any earlier one. So
/// the tagged customer stands for one over the chance that it was tagged and has stayed so, which is known from the arrivals
/// since. The network itself runs as it would without.
/// </summary>
/// <param name="Longest">About the longest delay of interest.</param>
internal sealed record Tagging(bool CountsOnlyWaiting, double Chance, double Longest)
{
    /// <summary>Zero without a tagged customer. Otherwise 1 or 2, and the next one has the other.</summary>
    public static readonly Variable Parity = new("tag.parity");

    /// <summary>The customers who have come since and might have been tagged.</summary>
    public static readonly Variable Later = new("tag.later");

    public static readonly Variable Class = new("tag.class");

    /// <summary>The node at which it is, from 1. Zero while it is forked.</summary>
    public static readonly Variable Node = new("tag.node");

    /// <summary>1 once its service there has begun, and otherwise 1 more than its place in its line.</summary>
    public static readonly Variable Place = new("tag.place");

    /// <summary>How much of its present service it has had, where some service is not exponential.</summary>
    public static readonly Variable Served = new("tag.served");

    /// <summary>Its delay so far. The measure keeps it, since a Markov chain has no clock.</summary>
    public static readonly Column Time = new("tag.time");

    /// <summary>Whether shorter delays than the longest matter as much.</summary>
    public bool IsForCurve { get; init; }

    /// <summary>The rate of steps in which only time passes, so that trials can split while a customer is delayed.</summary>
    public double TickRate { get; init; }

    /// <summary>Like <see cref="Place"/>, for its copy at a node; zero if it has none there.</summary>
    public static Variable CopyAt(ServiceNode node) => new($"{node.Name}.copy");

    /// <summary>The log of the weight, less that of a new tag, for each later customer.</summary>
    public double LogGrowth => -Ieee.Log(1 - Chance);
}
