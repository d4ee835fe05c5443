using System.Diagnostics;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Entities;

/// <summary>
/// A process's simulation threads. They are apart from the actors' threads, so that simulation never delays a heartbeat.
/// A free thread serves the run that has had the least time, and of its tasks the one from the oldest work batch.
/// </summary>
internal sealed class SimulationThreadPool : IDisposable
{
    // Compiling a model recurses over its expressions, and an overflow would end the process.
    private const int StackBytes = 64 << 20;

    private readonly Dictionary<string, RunQueue> queues = [];
    private bool closed;
    private long events;

    public SimulationThreadPool(int threads)
    {
        Threads = threads;
        for (int i = 0; i < threads; i++)
        {
            var thread = new Thread(Work, StackBytes) { Name = "simulation", IsBackground = true };
            thread.Priority = ThreadPriority.BelowNormal;
            thread.Start();
        }
    }

    public int Threads { get; }

    /// <summary>All that were simulated here, whether or not they came to count.</summary>
    public long Events => Interlocked.Read(ref events);

    public ImmutableArray<string> Runs => Locked(() => queues.Keys.ToImmutableArray());

    public int Queued => Locked(() => queues.Values.Sum(queue => queue.Tasks.Count));

    public int Running => Locked(() => queues.Values.Sum(queue => queue.Running));

    public bool Holds(string run) => Locked(() => queues.ContainsKey(run));

    /// <param name="read">Called on a simulation thread when the first unit comes. If it throws, the units fail.</param>
    public void Install(string run, Func<Experiment> read) => Install(run, () => read().CreateRunner());

    public void Install(string run, Func<IUnitRunner> prepare) =>
        Locked(() => queues.TryAdd(run, new RunQueue(new(prepare, count => Interlocked.Add(ref events, count)))));

    /// <summary>Null if the run is not held.</summary>
    public TableCache? TablesOf(string run) => Locked(() => queues.GetValueOrDefault(run)?.Run.Tables);

    /// <summary>Forgets a run and cancels its units.</summary>
    public void Drop(string run)
    {
        if (Locked(() => queues.Remove(run, out var found) ? found : null) is not { } queue)
            return;
        queue.Run.Dropped.Cancel();
        foreach (var (task, _) in queue.Tasks.UnorderedItems)
            task.Answer(new Abandoned());
    }

    /// <param name="answer">Gets what the work returns, or <see cref="UnitFailed"/>, or <see cref="Abandoned"/>.</param>
    public void Enqueue(string run, (long Batch, long Number) order, Func<InstalledRun, object> work, Action<object> answer)
    {
        lock (queues)
        {
            if (queues.TryGetValue(run, out var queue))
            {
                if (!queue.IsActive)
                    CatchUp(queue);
                queue.Tasks.Enqueue(new(work, answer), order);
                Monitor.Pulse(queues);
                return;
            }
        }

        answer(new Abandoned());
    }

    public void Dispose()
    {
        lock (queues)
        {
            closed = true;
            Monitor.PulseAll(queues);
        }

        foreach (string run in Runs)
            Drop(run);
    }

    // A run that is new, or had nothing to do, has saved up no time with which to crowd out the others.
    private void CatchUp(RunQueue queue)
    {
        if (queues.Values.Where(other => other.IsActive).MinBy(other => other.Served) is { } least
            && least.Served > queue.Served)
            queue.Served = least.Served;
    }

    private void Work()
    {
        while (Take() is var (queue, task))
        {
            long start = Stopwatch.GetTimestamp();
            var answer = Run(queue.Run, task);
            lock (queues)
            {
                queue.Served += Stopwatch.GetElapsedTime(start);
                queue.Running--;
            }

            task.Answer(answer);
        }
    }

    private (RunQueue, QueuedTask)? Take()
    {
        lock (queues)
        {
            for (; !closed; Monitor.Wait(queues))
            {
                if (queues.Values.Where(queue => queue.Tasks.Count > 0).MinBy(queue => queue.Served) is not { } next)
                    continue;
                next.Running++;
                return (next, next.Tasks.Dequeue());
            }

            return null;
        }
    }

    private static object Run(InstalledRun run, QueuedTask task)
    {
        try
        {
            return task.Work(run);
        }
        catch (Exception exception)
        {
            return run.Dropped.IsCancellationRequested || exception is TableMissingException
                ? new Abandoned()
                : new UnitFailed(WorkError.Of(exception));
        }
    }

    private T Locked<T>(Func<T> read)
    {
        lock (queues)
            return read();
    }

    private sealed record QueuedTask(Func<InstalledRun, object> Work, Action<object> Answer);

    /// <summary>What the thread pool keeps for one run.</summary>
    private sealed record RunQueue(InstalledRun Run)
    {
        public PriorityQueue<QueuedTask, (long, long)> Tasks { get; } = new();

        public TimeSpan Served { get; set; }

        public int Running { get; set; }

        public bool IsActive => Running + Tasks.Count > 0;
    }
}

/// <summary>Work was not done, because its node no longer holds the run or never got its table.</summary>
internal sealed record Abandoned;
