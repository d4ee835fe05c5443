using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Kernel;

/// <summary>What came of a unit, or of a unit and all its descendants.</summary>
internal sealed record Outcome(Tally Tally, SavedStates Entrances, SavedStates Samples)
{
    /// <summary>The function that a pilot's task has learned, if any.</summary>
    public Expr? Learned { get; init; }

    /// <summary>How far that task got, as a sentence.</summary>
    public string? Progress { get; init; }

    /// <summary>Rounding depends on the order, so callers keep a fixed one.</summary>
    public static Outcome Merge(IReadOnlyCollection<Outcome> parts) => new(
        parts.Aggregate(Tally.Empty, (sum, part) => sum + part.Tally),
        SavedStates.Concat(parts.Select(part => part.Entrances)),
        SavedStates.Concat(parts.Select(part => part.Samples)));
}
