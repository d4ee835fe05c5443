namespace RestartCluster.Core.Particles.MeanField;

/// <summary>How particles are steered to one part of the answer.</summary>
internal sealed record Steering(int Part, SiteGuide Guide)
{
    /// <summary>By slice, ln of the sum of weight times value in a large population, if that has been measured.</summary>
    public double[]? UsualPromises { get; init; }
}
