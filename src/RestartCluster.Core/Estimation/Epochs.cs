using System.Numerics;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;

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
        return replication < end || !plan.Improves ? plan : replication < 2 * end ? checkpoint.Next?.Plan ?? plan : null;
    }

    /// <summary>The checkpoint with one more replication.</summary>
    /// <param name="events">How many of its rewards get an interval.</param>
    public static Checkpoint After(Checkpoint before, Tally tally, int events)
    {
        if (before.Batches.Replications == End(before.Batches.Replications)
            && before.Latest is ({ Improves: true } plan, var seen))
        {
            before = before.Next is { } next ? before with { Improved = next, SinceImproved = Tally.Empty, Next = null }
                : plan.Improved(seen) is var (better, gain) ? before with { Next = new(better, gain * Weight(before)) }
                : before;
        }
        var weighted = tally.Times(Weight(before));
        return before with
        {
            Batches = before.Batches.Add(new(weighted.Base, [.. weighted.Rewards.Take(events)])),
            Total = before.Total + tally,
            SinceImproved = before.SinceImproved is { } since ? since + tally : null,
        };
    }

    private static double Weight(Checkpoint checkpoint) => checkpoint.Improved?.Weight ?? 1;

    // The first end at or after so many replications.
    private static long End(long count) => Math.Max(First, (long)BitOperations.RoundUpToPowerOf2((ulong)count));
}
