using System.Numerics;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Estimation;

/// <summary>
/// Runs replications until the stopping rule is met. The rule sees only a gap-free prefix of them:
/// taking whichever finish first would favour those without rare events.
/// </summary>
internal sealed class ReplicationSequence
{
    /// <summary>Replications start small, so that an easy question ends early, and double in size after each so many.</summary>
    private const int PerSize = 192;

    private const int LookAhead = 1 << 17;

    /// <summary>The first replications count events by level, and after them one in so many.</summary>
    private const int CountingEvery = 64;

    private readonly Experiment experiment;
    private readonly InitialPassage? passage;
    private readonly Dictionary<long, (Rounds Rounds, Task<Tally> Task)> running = [];
    private readonly SortedSet<long> asking = [];
    private (Plan? Plan, Replication Run) latest;
    private long started;

    public ReplicationSequence(Experiment experiment, Checkpoint checkpoint)
    {
        (this.experiment, Checkpoint, started) = (experiment, checkpoint, checkpoint.Batches.Replications);
        passage = InitialPassage.Of(experiment, checkpoint.Pilots.Plan ?? new(PathCut.None));
        IsFinished = checkpoint.Pilots.Plan is null || Stops();
    }

    public Checkpoint Checkpoint { get; private set; }

    public bool IsFinished { get; private set; }

    public bool TryNext(out WorkRequest request)
    {
        while (!IsFinished && (asking.Count > 0 || TryStart()))
        {
            if (running.TryGetValue(asking.Min, out var first) && first.Rounds.TryNext(out request))
                return true;
            asking.Remove(asking.Min);
        }

        request = null!;
        return false;
    }

    public void Absorb(WorkRequestId id, Outcome outcome)
    {
        if (IsFinished || !running.TryGetValue(id.Replication, out var own))
            return;
        own.Rounds.Absorb(id, outcome);
        if (!own.Task.IsCompleted)
            asking.Add(id.Replication);
        while (!IsFinished && running.TryGetValue(Checkpoint.Batches.Replications, out var next) && next.Task.IsCompleted)
        {
            running.Remove(Checkpoint.Batches.Replications);
            var tally = next.Task.GetAwaiter().GetResult();
            Checkpoint = Epochs.After(Checkpoint, tally, 1 + experiment.Measure.Others.Length);
            IsFinished = Stops();
        }
    }

    private bool TryStart()
    {
        if (running.Count >= LookAhead || Epochs.PlanOf(started, Checkpoint) is not { } plan)
            return false;
        latest = ReferenceEquals(latest.Plan, plan) ? latest : (plan, plan.Replication());
        long index = started++;
        long paths = (long)Math.Min(Math.ScaleB(plan.Paths, (int)Math.Min(index / PerSize, 62)), plan.MostPaths);
        var rounds = new Rounds(index, RandomKey.Child(experiment.Seed, index));
        running[index] = (rounds, rounds.Start(() =>
        {
            var tally = latest.Run(rounds, paths, countsLevels: index < CountingEvery || index % CountingEvery == 0);
            return passage?.Before(tally, rounds, paths) ?? tally;
        }));
        return asking.Add(index);
    }

    // The rule is asked at every eighth replication at first, and later at each further sixteenth of the count or so.
    private bool Stops()
    {
        long count = Checkpoint.Batches.Replications;
        bool isDue = count > 0 && count % (1L << Math.Max(3, BitOperations.Log2((ulong)count) - 4)) == 0;
        return Checkpoint.Total.Overrun || (isDue && new Assessment(experiment, Checkpoint).Stops);
    }
}
