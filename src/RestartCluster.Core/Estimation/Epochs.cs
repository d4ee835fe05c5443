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
    public static Plan? PlanOf(long replication, Checkpoint checkpoint, PlanRequest request)
    {
        var (plan, end) = (checkpoint.Pilots.Plan!, End(checkpoint.Batches.Replications));
        return replication < end || !plan.MayImprove(request) ? plan : replication < 2 * end ? checkpoint.NextPlan ?? plan : null;
    }

    /// <summary>The checkpoint with one more replication.</summary>
    public static Checkpoint After(Checkpoint before, Batch batch, Tally tally, PlanRequest request)
    {
        long count = before.Batches.Replications;
        if (count == End(count))
        {
            before = before.NextPlan is { } next
                ? before with { Pilots = before.Pilots with { Plan = next }, NextPlan = null, SinceChange = Tally.Empty }
                : before with { NextPlan = Improved(before.Pilots.Plan!, before.OfLatestPlan, request) };
        }
        return before with
        {
            Batches = before.Batches.Add(batch),
            Total = before.Total + tally,
            SinceChange = before.SinceChange is { } since ? since + tally : null,
        };
    }

    // The first end at or after so many replications.
    private static long End(long count) => Math.Max(First, (long)BitOperations.RoundUpToPowerOf2((ulong)count));

    private static Plan? Improved(Plan plan, Tally seen, PlanRequest request) => plan.MayImprove(request) ? plan.Improved(seen) : null;
}
