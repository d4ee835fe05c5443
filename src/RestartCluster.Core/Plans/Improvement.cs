namespace RestartCluster.Core.Plans;

/// <summary>A plan that takes over from another during a run.</summary>
/// <param name="Weight">
/// What its main trials count for beside the other's: about how many times less their variance is. Any weight is unbiased.
/// </param>
internal sealed record Improvement(Plan Plan, double Weight);
