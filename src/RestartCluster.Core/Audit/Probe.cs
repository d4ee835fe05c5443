using RestartCluster.Core.Expressions;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Audit;

/// <summary>A way out of the usual states that the audit has followed, and what it found along it.</summary>
/// <param name="Name">What happens on it, for the user.</param>
/// <param name="Direction">Grows along it. Null if it is a single rare step.</param>
/// <param name="Points">From the usual states outward. Paths to each pass through those before it.</param>
internal sealed record Probe(string Name, Expr? Direction, ImmutableArray<ProbePoint> Points)
{
    /// <summary>The highest value of the direction that main trials usually reach.</summary>
    public double Usual { get; init; }

    public IEnumerable<ProbePoint> AllPoints => Points.Concat(Points.Select(point => point.Lasting).OfType<ProbePoint>());
}

/// <param name="Value">Of the probe's direction.</param>
/// <param name="Inflow">How paths come here.</param>
internal sealed record ProbePoint(double Value, Inflow Inflow)
{
    /// <summary>ln of what a main trial earns after coming here, as far as that was measured.</summary>
    public double LogReward { get; init; } = double.NegativeInfinity;

    /// <summary>ln of what it adds to the base while it stays.</summary>
    public double LogBase { get; init; } = double.NegativeInfinity;

    /// <summary>The steps for which it stays.</summary>
    public double Stay { get; init; }

    /// <summary>Those of the paths that stay longer than a pilot follows them.</summary>
    public ProbePoint? Lasting { get; init; }

    /// <summary>ln of the reward, with theirs.</summary>
    public double LogAllReward => Math.Max(LogReward, Lasting?.LogReward ?? LogReward);

    /// <summary>The levels from here to the event, if they were measured.</summary>
    public LevelProbabilities? Onward { get; init; }
}
