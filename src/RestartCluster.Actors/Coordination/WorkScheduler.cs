using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Coordination;

/// <summary>
/// Decides which worker gets which requests, and reschedules what is lost or late. It sends nothing and reads no clock.
/// </summary>
/// <param name="next">The next new request, or null if there is none now.</param>
internal sealed class WorkScheduler(string run, WorkTiming timing, Func<WorkRequest?> next)
{
    private const int MostAttempts = 3;
    private const int MostWordsInBatch = 1 << 18;

    private readonly Dictionary<string, WorkerQueue> queues = [];
    private readonly Dictionary<long, SentBatch> unanswered = [];
    private readonly Dictionary<WorkRequestId, int> failuresOfUnanswered = [];
    private readonly Queue<(WorkRequest WorkRequest, WorkerQueue From)> rescheduled = [];
    private TimeSpan usualDelay;
    private long batches;

    public long Retried { get; private set; }

    public void Use(ImmutableDictionary<string, int> workers)
    {
        foreach (var (worker, threads) in workers)
            queues.TryAdd(worker, new WorkerQueue(worker, threads));
        foreach (string gone in queues.Keys.Except(workers.Keys).ToList())
            queues.Remove(gone);
        foreach (var lost in unanswered.Values.Where(one => !workers.ContainsKey(one.Batch.Worker)).ToList())
            Reschedule(Close(lost.Batch.Number)!);
    }

    /// <summary>Fills every worker's queue, the emptiest first, so that a small round is spread evenly.</summary>
    public List<WorkBatch> Schedule(TimeSpan now)
    {
        var open = new PriorityQueue<WorkerQueue, double>(queues.Values.Where(HasRoomForBatch).Select(one => (one, one.Load)));
        var shares = new Dictionary<WorkerQueue, List<WorkRequest>>();
        while (open.TryDequeue(out var queue, out _))
        {
            if ((TakeRescheduled(queue) ?? TakeNew()) is not { } request)
                continue;
            if (!shares.TryGetValue(queue, out var share))
                shares[queue] = share = [];
            share.Add(request);
            if (++queue.Count < queue.Limit)
                open.Enqueue(queue, queue.Load);
        }

        return [.. shares.SelectMany(share => Pack(share.Key, share.Value, now))];
    }

    /// <returns>The answers that have not come before.</returns>
    public List<WorkRequestDone> Complete(WorkBatchDone done, TimeSpan now)
    {
        if (Close(done.Number) is { } one && now > one.At)
        {
            one.Queue.Adapt(one.Ahead, now - one.At, timing.QueuedWork(now));
            usualDelay += (now - one.At - usualDelay) / 8;
        }

        return [.. done.Answers.Where(answer => failuresOfUnanswered.Remove(answer.Id))];
    }

    /// <summary>Reschedules a failed work batch, to another worker if there is one.</summary>
    /// <exception cref="RunFailedException">It has failed too often.</exception>
    public void Retry(WorkBatchFailed failed)
    {
        if (Close(failed.Number) is not { } one)
            return;
        foreach (var id in one.Batch.Assignments.Select(request => request.Id).Where(failuresOfUnanswered.ContainsKey))
        {
            if (++failuresOfUnanswered[id] == MostAttempts)
                throw new RunFailedException(
                    $"a unit failed {MostAttempts} times, last on {one.Batch.Worker}: {failed.Error.Cause}");
        }

        Reschedule(one with { IsLate = false });
    }

    /// <summary>
    /// Lets other workers race for the work batches that take far longer than usual, since the estimate cannot pass a gap.
    /// </summary>
    /// <returns>The work batches to send again, in case they or their answers were lost.</returns>
    public List<WorkBatch> CheckOverdue(TimeSpan now)
    {
        List<WorkBatch> repeats = [];
        foreach (var one in unanswered.Values)
        {
            if (queues.Count > 1 && now - one.At > timing.Tick + 3 * usualDelay)
            {
                Reschedule(one);
                one.IsLate = true;
            }

            if (now - one.LastSent < timing.Repeat)
                continue;
            one.LastSent = now;
            repeats.Add(one.Batch);
        }

        return repeats;
    }

    private static bool HasRoomForBatch(WorkerQueue queue) => queue.Count + queue.BatchSize <= queue.Limit;

    private WorkRequest? TakeNew()
    {
        var request = next();
        if (request is not null)
            failuresOfUnanswered[request.Id] = 0;
        return request;
    }

    private WorkRequest? TakeRescheduled(WorkerQueue queue)
    {
        while (rescheduled.TryPeek(out var first) && !failuresOfUnanswered.ContainsKey(first.WorkRequest.Id))
            rescheduled.Dequeue();
        if (!rescheduled.TryPeek(out var wanted) || (wanted.From == queue && queues.Count > 1))
            return null;
        Retried++;
        return rescheduled.Dequeue().WorkRequest;
    }

    private void Reschedule(SentBatch one)
    {
        if (one.IsLate)
            return;
        foreach (var request in one.Batch.Assignments)
            rescheduled.Enqueue((request, one.Queue));
    }

    private IEnumerable<WorkBatch> Pack(WorkerQueue queue, List<WorkRequest> share, TimeSpan now)
    {
        int size = Math.Clamp(MostWordsInBatch / (1 + share.Max(one => one.Unit.Saved.Words.Length)), 1, queue.BatchSize);
        int ahead = queue.Count - share.Count;
        foreach (var requests in share.Chunk(size))
        {
            var batch = new WorkBatch(run, batches++, queue.Worker, [.. requests]);
            unanswered[batch.Number] = new SentBatch(batch, queue, now, ahead += requests.Length) { LastSent = now };
            yield return batch;
        }
    }

    private SentBatch? Close(long number)
    {
        if (unanswered.Remove(number, out var one))
            one.Queue.Count -= one.Batch.Assignments.Length;
        return one;
    }

    /// <param name="Ahead">The requests that the worker had to clear to finish this work batch, its own included.</param>
    private sealed record SentBatch(WorkBatch Batch, WorkerQueue Queue, TimeSpan At, int Ahead)
    {
        public TimeSpan LastSent { get; set; }

        /// <summary>Whether its requests have been queued for another worker already.</summary>
        public bool IsLate { get; set; }
    }
}
