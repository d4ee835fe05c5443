using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving.Transient;

/// <summary>Where paths are at some time, or how long they have been in each state by then.</summary>
/// <param name="Masses">For each state, on the scale of <see cref="Mass"/>; for times, as shares of the whole.</param>
/// <param name="Error">The relative error of each.</param>
/// <param name="Missing">The most probability that was left out.</param>
internal sealed record Occupancy(double[] Masses, double Error, Wide Missing)
{
    public Enclosure Mean(double[] values) => Enclosure.Of(Mass.Mean(Masses, values))
        .Widened(Error + (Enclosure.Rounding * values.Length), Missing.IsZero ? 0 : Missing * values.Max());
}
