using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models;

/// <summary>What is read of a model's paths, so that the model can make its step to suit without knowing the measure.</summary>
/// <param name="Event">Where rewards are earned.</param>
internal sealed record Observation(Expr Event)
{
    /// <summary>Further conditions that are watched.</summary>
    public ImmutableArray<Expr> Others { get; init; } = [];

    /// <summary>The place whose arrivals are asked what they find, if any.</summary>
    public string? AtArrivals { get; init; }

    /// <summary>Whether the path is endless, so that its start is of no interest.</summary>
    public bool IsLongRun { get; init; }

    /// <summary>Whether the answer averages over times, and so feels their tails.</summary>
    public bool AveragesTimes { get; init; } = true;

    /// <summary>Whether holding times must be drawn, because their means will not do.</summary>
    public bool DrawsTimes { get; init; } = true;

    /// <summary>Whether only the first passage into the event counts.</summary>
    public bool IsFirstPassage { get; init; }

    /// <summary>For a first passage, the time by which it must come.</summary>
    public double? Within { get; init; }

    /// <summary>The path ends when it enters these states.</summary>
    public Expr? Before { get; init; }
}
