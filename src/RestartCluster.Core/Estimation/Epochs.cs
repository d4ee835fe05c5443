using System.Numerics;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Estimation;

/// <summary>
/// Lets a plan improve while it runs. Epochs end at fixed counts of replications, each twice the last. What is known at the end
/// of one sets the plan of the one after next, so that no worker waits for it. A replication's plan is thus fixed by earlier
/// replications alone, and it stays unbiased.
/// </summary>
internal static class Epochs
{
    private const long First = 128;

    /// <summary>The plan of a replication beyond the checkpoint, or null if it is not yet known.</summary>
    public static Plan? PlanOf(long replication, Checkpoint checkpoint)
    {
        var (plan, end) = (checkpoint.Latest.Plan!, End(checkpoint.Batches.Replications));
        return replication < end || !plan.Improves ? plan : replication < 2 * end ? checkpoint.NextPlan ?? plan : null;
    }

    /// <summary>The checkpoint with one more replication.</summary>
    public static Checkpoint After(Checkpoint before, Batch batch, Tally tally)
    {
        if (before.Batches.Replications == End(before.Batches.Replications)
            && before.Latest is ({ Improves: true } plan, var seen))
        {
            before = before.NextPlan is { } next
                ? before with { ImprovedPlan = next, SinceImproved = Tally.Empty, NextPlan = null }
                : before with { NextPlan = plan.Improved(seen) };
        }
        return before with
        {
            Batches = before.Batches.Add(batch),
            Total = before.Total + tally,
            SinceImproved = before.SinceImproved is { } since ? since + tally : null,
        };
    }

    // The first end at or after so many replications.
    private static long End(long count) => Math.Max(First, (long)BitOperations.RoundUpToPowerOf2((ulong)count));
}
