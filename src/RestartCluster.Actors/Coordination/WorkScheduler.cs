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
    private readonly Patience patience = new(timing);
    private long batches;

    public long Retried { get; private set; }

    /// <summary>Of the requests that are out with workers.</summary>
    public IEnumerable<Plan> Plans => unanswered.Values.SelectMany(one => one.Batch.Assignments).Select(one => one.Unit.Plan);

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
        List<WorkRequestDone> fresh = [.. done.Answers.Where(answer => failuresOfUnanswered.Remove(answer.Id))];
        if (Close(done.Number) is { } one && now > one.At)
        {
            one.Queue.Adapt(one.Ahead, now - one.At, timing.QueuedWork(now));
            Hear(one, now, isOfUse: fresh.Count > 0);
        }

        return fresh;
    }

    /// <summary>Idle workers are shared evenly among the work batches that want help, the oldest first.</summary>
    /// <returns>Those for this one.</returns>
    public IdleWorkers Advance(WorkBatchAdvanced advanced, TimeSpan now)
    {
        if (!unanswered.TryGetValue(advanced.Number, out var own))
            return new([]);
        Hear(own, now, IsOfUse(own));
        own.WantsHelp = advanced.WantsHelp;
        long[] wanting = [.. unanswered.Where(one => one.Value.WantsHelp && IsOfUse(one.Value)).Select(one => one.Key).Order()];
        return new(queues.Values.Where(queue => queue.Count == 0)
            .Where((_, place) => wanting.Length > 0 && wanting[place % wanting.Length] == advanced.Number)
            .ToImmutableDictionary(queue => queue.Worker, queue => queue.Threads));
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

        one.IsLate = false;
        Reschedule(one);
    }

    /// <summary>
    /// Lets other workers race for the work batches that have fallen silent, since the estimate cannot pass a gap.
    /// </summary>
    /// <returns>The work batches to send again, in case they or their answers were lost.</returns>
    public List<WorkBatch> CheckOverdue(TimeSpan now)
    {
        List<WorkBatch> repeats = [];
        foreach (var one in unanswered.Values)
        {
            if (queues.Count > 1 && patience.IsExhausted(now - one.LastHeard))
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

    private bool IsOfUse(SentBatch one) => one.Batch.Assignments.Any(request => failuresOfUnanswered.ContainsKey(request.Id));

    // The worker's later work batches wait behind this one, so their silence starts anew as well.
    private void Hear(SentBatch one, TimeSpan now, bool isOfUse)
    {
        if (isOfUse)
            patience.Note(now - one.LastHeard);
        one.LastSent = now;
        foreach (var waiting in one.Queue.Batches.Where(other => other.Batch.Number >= one.Batch.Number))
            waiting.LastHeard = now;
    }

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
            queue.Batches.Add(unanswered[batch.Number] = new SentBatch(batch, queue, now, ahead += requests.Length));
            yield return batch;
        }
    }

    private SentBatch? Close(long number)
    {
        if (!unanswered.Remove(number, out var one))
            return null;
        one.Queue.Count -= one.Batch.Assignments.Length;
        one.Queue.Batches.Remove(one);
        return one;
    }
}
