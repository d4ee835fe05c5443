using RestartCluster.Core.Models;

namespace RestartCluster.Core.Measures;

/// <summary>How an endless path is cut into independent pieces: into cycles, or into segments after a warm-up.</summary>
/// <param name="Regeneration">The state at which cycles begin and end. Variables left out have their initial value.</param>
/// <param name="WarmUp">The events that a path runs before its segment counts.</param>
internal sealed record PathCut(ImmutableSortedDictionary<string, double>? Regeneration = null, long? WarmUp = null)
{
    public static readonly PathCut None = new();

    /// <summary>The events that count after a warm-up, if they are not the usual number.</summary>
    public long? Segment { get; init; }

    public bool IsCut => Regeneration is not null || WarmUp is not null;

    public long SegmentSteps => Segment ?? LongRun.SegmentPerWarmUp * WarmUp ?? 0;

    /// <summary>Whether a complement is counted by the paths that miss the event.</summary>
    public bool CountsMisses { get; init; }

    /// <summary>For a quantile, the time around which shares are estimated.</summary>
    public double? Guess { get; init; }

    /// <summary>For a <see cref="Derived"/> measure, the term whose paths these are.</summary>
    public int? Term { get; init; }

    /// <summary>The measure whose rules the paths follow.</summary>
    public Measure Counted(Measure measure) => measure switch
    {
        Reach reach when CountsMisses => new Avoidance(reach),
        DelayQuantile quantile when Guess is { } time => quantile.Around(time),
        _ => measure,
    };

    /// <summary>The value of each variable in a new main trial.</summary>
    public ImmutableArray<double> Start(CompiledModel model) =>
        [.. model.Variables.Select(v => Regeneration?.GetValueOrDefault(v.Name, v.Initial) ?? v.Initial)];
}
