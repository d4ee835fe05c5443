using RestartCluster.Core.Kernel;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Estimation;

/// <summary>All that an estimation needs to go on: what the pilots decided, and a gap-free prefix of the replications.</summary>
/// <param name="Pilots">Its plan is that of the latest replication.</param>
internal sealed record Checkpoint(PilotOutcome Pilots, Batches Batches, Tally Total)
{
    /// <summary>The plan of the next <see cref="Epochs">epoch</see>, if it is another.</summary>
    public Plan? NextPlan { get; init; }

    /// <summary>The part of the total that the latest plan has run, if there was an earlier one.</summary>
    public Tally? SinceChange { get; init; }

    public Tally OfLatestPlan => SinceChange ?? Total;
}
