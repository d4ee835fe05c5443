using System.Numerics;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Estimation;

/// <summary>
/// Hands out replications until the stopping rule is met. The rule sees only a gap-free prefix of them:
/// taking whichever finish first would favour those without rare events.
/// </summary>
internal sealed class ReplicationSequence
{
    /// <summary>Replications start small, so that an easy question ends early, and double in size after each so many.</summary>
    private const int PerSize = 192;

    /// <summary>Several seconds of work for a thousand cores.</summary>
    private const int LookAhead = 1 << 16;

    /// <summary>The first replications count events by level, and after them one in so many.</summary>
    private const int CountingEvery = 64;

    /// <summary>How much a run is expected to grow while it has no interval, and while it is precise but has a warning.</summary>
    private const double GrowthWithoutInterval = 2, GrowthWhenPrecise = 1.25;

    private readonly Experiment experiment;
    private readonly CancellationToken token;
    private readonly Dictionary<long, (long Paths, Tally? Tally)> running = [];
    private (Plan? Given, Plan Solved) latest;
    private long started, pathsRunning;
    private double pathsNeeded;

    public ReplicationSequence(Experiment experiment, Checkpoint checkpoint, CancellationToken token)
    {
        (this.experiment, this.token, Checkpoint, started) = (experiment, token, checkpoint, checkpoint.Batches.Replications);
        HasEnded = checkpoint.Pilots.Plan is null || Stops();
    }

    public Checkpoint Checkpoint { get; private set; }

    public bool IsFinished => HasEnded || Checkpoint.Batches.Replications >= experiment.Stop.MostReplications;

    /// <summary>Whether it has finished for good, and not only come to <see cref="StopRule.MostReplications"/>.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>Replications beyond the stop are wasted, so it goes no further than the precision so far calls for.</summary>
    public bool TryNext(out WorkRequest request)
    {
        request = null!;
        if (IsFinished || running.Count >= LookAhead || started >= experiment.Stop.MostReplications
            || Epochs.PlanOf(started, Checkpoint) is not { } plan)
            return false;
        if (running.Count > 0 && IsDue(started) && started >= plan.FewestContributors
            && Checkpoint.Total.Roots + pathsRunning >= pathsNeeded)
            return false;
        latest = ReferenceEquals(latest.Given, plan) ? latest : (plan, WithTable(plan));
        long index = started++;
        long paths = (long)Math.Min(Math.ScaleB(plan.Paths, (int)Math.Min(index / PerSize, 62)), plan.MostPaths);
        (running[index], pathsRunning) = ((paths, null), pathsRunning + paths);
        request = new(new(index, 0, 0), new(latest.Solved, RandomKey.Child(experiment.Seed, index), paths, SavedStates.None)
        {
            CountsLevels = index < CountingEvery || index % CountingEvery == 0,
        });
        return true;
    }

    public void Absorb(long replication, Tally tally)
    {
        if (IsFinished || !running.TryGetValue(replication, out var own))
            return;
        running[replication] = (own.Paths, own.Tally ?? tally);
        while (!IsFinished && running.GetValueOrDefault(Checkpoint.Batches.Replications) is (var paths, { } next))
        {
            running.Remove(Checkpoint.Batches.Replications);
            pathsRunning -= paths;
            Checkpoint = next.IsInfinite
                ? Checkpoint.Infinite(Checkpoint.Pilots.PilotEvents + Checkpoint.Total.Events)
                : Epochs.After(Checkpoint, next, 1 + experiment.Measure.Others.Length);
            HasEnded = next.IsInfinite || Stops();
        }
    }

    // The rule is asked at every eighth replication at first, and later at each further sixteenth of the count or so.
    private static bool IsDue(long count) => count > 0 && count % (1L << Math.Max(3, BitOperations.Log2((ulong)count) - 4)) == 0;

    private bool Stops()
    {
        if (Checkpoint.Total.Overrun || !IsDue(Checkpoint.Batches.Replications))
            return Checkpoint.Total.Overrun;
        var assessment = new Assessment(experiment, Checkpoint);
        pathsNeeded = Checkpoint.Total.Roots * (assessment.Estimate.Precision / experiment.Stop.Precision) switch
        {
            null or double.NaN => GrowthWithoutInterval,
            > 1 and var ratio => ratio * ratio,
            _ => GrowthWhenPrecise,
        };
        return assessment.Stops;
    }

    // A checkpoint names its table without holding it. All the plans of a run have the same one.
    private Plan WithTable(Plan plan) => plan.LacksValues && latest.Solved?.Values is { } values
        ? plan.WithValues(values)
        : new UnitRunner(experiment.Model, experiment.Measure).Solve(plan, token);
}
