using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Solving;

/// <summary>An answer that was computed and not simulated. Its intervals bound the numerical error.</summary>
/// <param name="Values">For the measure's event, and then for each of its others.</param>
internal sealed record Solution(ImmutableArray<Estimate> Values)
{
    /// <summary>For each of the measure's alternatives, in proportion to what it adds. Empty if that is not known.</summary>
    public ImmutableArray<double> Shares { get; init; } = [];
}
