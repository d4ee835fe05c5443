namespace RestartCluster.Core.Particles.Sites;

/// <summary>A slice of time as a <see cref="SiteWalker"/> runs it.</summary>
/// <param name="Rates">The constant of each transition; zero for one that changes only dormant sites.</param>
/// <param name="Tilts">What multiplies the factors of moves: site after site, as its rates for its first states.</param>
/// <param name="Parts">By site, which of the tilts are its own.</param>
internal sealed record TiltedSlice(double[] Rates, float[] Tilts, TiltedSlice.Part[] Parts)
{
    internal readonly record struct Part(int First, int Count, bool IsAwake);
}
