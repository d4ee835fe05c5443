using RestartCluster.Core.Kernel;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Estimation;

/// <summary>All that an estimation needs to go on: what the pilots decided, and a gap-free prefix of the replications.</summary>
internal sealed record Checkpoint(PilotOutcome Pilots, Batches Batches, Tally Total);
