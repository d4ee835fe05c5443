namespace RestartCluster.Core.Statistics;

/// <summary>How a fault tree fails. Both lists begin with the largest share, and leave out what was never seen.</summary>
/// <param name="Sets">The leading minimal cut sets.</param>
/// <param name="Components">Each has the shares of all the sets that it is in, so together they exceed 1.</param>
internal sealed record Breakdown(ImmutableArray<FailureShare> Sets, ImmutableArray<FailureShare> Components);

internal sealed record FailureShare(ImmutableArray<string> Names, Estimate Share);
