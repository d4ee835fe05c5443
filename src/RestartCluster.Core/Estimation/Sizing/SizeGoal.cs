namespace RestartCluster.Core.Estimation.Sizing;

/// <summary>Where in a range of one parameter does the measure cross a target?</summary>
/// <param name="Target">Above zero.</param>
internal sealed record SizeGoal(double Low, double High, bool IsWhole, double Target)
{
    /// <summary>Whether the measure must be at least the target, as a mean time to failure must; otherwise at most.</summary>
    public bool IsLowerBound { get; init; }

    /// <summary>The precision of a single run.</summary>
    public double Precision { get; init; } = new StopRule().Precision;

    /// <summary>No run is asked for more than this, which takes a hundred times the replications of a single run.</summary>
    public double Finest => Precision / 10;

    public bool IsMetBy(double measure) => IsLowerBound ? measure >= Target : measure <= Target;

    /// <summary>Halfway between two values; by their ratio if they are of different orders.</summary>
    public static double Middle(double a, double b) =>
        Math.Min(a, b) > 0 && Math.Max(a / b, b / a) > 20 ? Math.Sqrt(a) * Math.Sqrt(b) : (a / 2) + (b / 2);
}
