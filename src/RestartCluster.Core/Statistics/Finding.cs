namespace RestartCluster.Core.Statistics;

/// <summary>A part of the answer that lies in states which a plan seldom samples. Amounts are for each main trial.</summary>
/// <param name="Name">How paths get there, for the user.</param>
/// <param name="Entries">How often the plan's trials do.</param>
/// <param name="Reward">What those paths add to the rewards.</param>
/// <param name="Base">What they add to the base.</param>
internal sealed record Finding(string Name, double Entries, double Reward, double Base);
