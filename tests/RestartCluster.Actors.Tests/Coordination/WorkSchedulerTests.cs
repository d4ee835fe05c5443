using RestartCluster.Actors.Coordination;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Tests.Coordination;

public class WorkSchedulerTests
{
    private static readonly Outcome Nothing = Outcome.Merge([]);

    private readonly WorkScheduler scheduler;
    private int handedOut, available = int.MaxValue;

    public WorkSchedulerTests() => scheduler = new WorkScheduler(
        "run",
        new WorkTiming { LeastQueuedWork = Seconds(1) },
        () => handedOut < available
            ? new WorkRequest(new(handedOut++, 0, 0), new WorkUnit(new(PathCut.None), 0, 1, SavedStates.None))
            : null);

    [Fact]
    public void Workers_get_work_in_proportion_to_their_speed_and_never_run_dry()
    {
        Use("fast", "slow");
        var (cost, freeAt) =
            (new Dictionary<string, double> { ["fast"] = 0.01, ["slow"] = 0.1 }, new Dictionary<string, double>());
        var (running, done) = (new PriorityQueue<WorkBatch, double>(), new List<string>());

        for (double now = 0; now < 100;)
        {
            foreach (var batch in scheduler.Schedule(Seconds(now)))
            {
                double start = Math.Max(now + 0.005, freeAt.GetValueOrDefault(batch.Worker));
                running.Enqueue(batch, freeAt[batch.Worker] = start + (cost[batch.Worker] * batch.Assignments.Length));
            }

            running.TryDequeue(out var next, out now);
            done.AddRange(scheduler.Complete(Done(next!), Seconds(now)).Select(_ => next!.Worker));
        }

        Assert.InRange(done.Count(worker => worker == "fast"), 9_900, 10_050);
        Assert.InRange(done.Count(worker => worker == "slow"), 990, 1_005);
        Assert.All(freeAt.Values, time => Assert.InRange(time, 100, 102));
    }

    [Fact]
    public void A_small_round_is_spread_over_all_workers()
    {
        available = 3;
        Use("a", "b", "c");

        Assert.Equal(["a", "b", "c"], scheduler.Schedule(Seconds(0)).Select(batch => batch.Worker).Order());
    }

    [Fact]
    public void The_work_of_a_worker_that_has_gone_is_scheduled_before_any_new()
    {
        Use("a");
        var lost = scheduler.Schedule(Seconds(0));
        Use("b");

        var rescheduled = scheduler.Schedule(Seconds(1));

        Assert.Equal(Ids(lost), Ids(rescheduled));
        Assert.All(rescheduled, batch => Assert.Equal("b", batch.Worker));
        Assert.Single(scheduler.Complete(Done(lost[0]), Seconds(2)));
        Assert.Empty(scheduler.Complete(Done(rescheduled[0]), Seconds(2)));
    }

    [Fact]
    public void Others_race_for_the_batches_of_a_stalled_worker_once()
    {
        available = 4;
        Use("stalled", "well");
        var first = scheduler.Schedule(Seconds(0)).ToLookup(batch => batch.Worker);
        foreach (var batch in first["well"])
            scheduler.Complete(Done(batch), Seconds(0.01));

        scheduler.CheckOverdue(Seconds(2));
        var raced = scheduler.Schedule(Seconds(2));

        Assert.Equal(Ids(first["stalled"]), Ids(raced));
        Assert.All(raced, batch => Assert.Equal("well", batch.Worker));
        raced.ForEach(batch => scheduler.Complete(Done(batch), Seconds(2.01)));
        scheduler.CheckOverdue(Seconds(9));
        Assert.Empty(scheduler.Schedule(Seconds(9)));
    }

    [Fact]
    public void A_long_work_batch_that_advances_is_never_raced_for_and_gets_the_idle_workers()
    {
        available = 3;
        Use("a", "b", "c");
        var batches = scheduler.Schedule(Seconds(0));
        scheduler.Complete(Done(batches[2]), Seconds(0.01));

        for (double now = 0.5; now < 100; now += 0.5)
        {
            Assert.Empty(scheduler.Advance(new(batches[0].Number, WantsHelp: false), Seconds(now)).Threads);
            var idle = scheduler.Advance(new(batches[1].Number, WantsHelp: true), Seconds(now));
            Assert.Equal([batches[2].Worker], idle.Threads.Keys);
            Assert.Empty(scheduler.CheckOverdue(Seconds(now)));
            Assert.Empty(scheduler.Schedule(Seconds(now)));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Units_whose_lengths_have_a_heavy_tail_are_seldom_run_twice(int seed)
    {
        var random = new Random(seed);
        var (running, freeAt) = (new PriorityQueue<WorkBatch, double>(), new Dictionary<string, double>());
        Use("a", "b");
        for (double now = 0; now < 300; now += 0.05)
        {
            while (running.TryPeek(out _, out double end) && end <= now)
                scheduler.Complete(Done(running.Dequeue()), Seconds(now));
            scheduler.CheckOverdue(Seconds(now));
            foreach (var batch in scheduler.Schedule(Seconds(now)))
            {
                double cost = batch.Assignments.Sum(_ => 0.02 / Math.Pow(1 - random.NextDouble(), 0.7));
                running.Enqueue(batch, freeAt[batch.Worker] = Math.Max(now, freeAt.GetValueOrDefault(batch.Worker)) + cost);
            }
        }

        Assert.InRange(scheduler.Retried, 0, handedOut / 100);
    }

    private static TimeSpan Seconds(double seconds) => TimeSpan.FromSeconds(seconds);

    private static long[] Ids(IEnumerable<WorkBatch> batches) =>
        [.. batches.SelectMany(batch => batch.Assignments).Select(request => request.Id.Replication).Order()];

    private static WorkBatchDone Done(WorkBatch batch) =>
        new(batch.Number, [.. batch.Assignments.Select(request => new WorkRequestDone(request.Id, Nothing))]);

    private void Use(params string[] workers) => scheduler.Use(workers.ToImmutableDictionary(worker => worker, _ => 1));
}
