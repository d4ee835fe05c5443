using System.Diagnostics;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Entities;

internal delegate UnitResult Simulate(WorkUnit unit, CancellationToken token);

/// <summary>
/// A process's simulation threads. They are apart from the actors' threads, so that simulation never delays a heartbeat.
/// A free thread serves the run that has had the least time, and of its units the one from the oldest work batch.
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

    public int Queued => Locked(() => queues.Values.Sum(queue => queue.Units.Count));

    public int Running => Locked(() => queues.Values.Sum(queue => queue.Running));

    public bool Holds(string run) => Locked(() => queues.ContainsKey(run));

    /// <param name="read">Called on a simulation thread when the first unit comes. If it throws, the units fail.</param>
    public void Install(string run, Func<Experiment> read) => Install(run, () => read().CreateRunner().Run);

    public void Install(string run, Func<Simulate> prepare) => Locked(() => queues.TryAdd(run, new RunQueue(new(prepare))));

    /// <summary>Forgets a run and cancels its units.</summary>
    public void Drop(string run)
    {
        if (Locked(() => queues.Remove(run, out var found) ? found : null) is not { } queue)
            return;
        queue.Dropped.Cancel();
        foreach (var (unit, _) in queue.Units.UnorderedItems)
            unit.Answer(null);
    }

    /// <param name="answer">Gets <see cref="UnitDone"/> or <see cref="UnitFailed"/>, or null if the run is not held.</param>
    public void Enqueue(RunUnit request, Action<IWireMessage?> answer)
    {
        lock (queues)
        {
            if (queues.TryGetValue(request.Run, out var queue))
            {
                if (!queue.IsActive)
                    CatchUp(queue);
                queue.Units.Enqueue(new(request, answer), (request.Batch, request.Number));
                Monitor.Pulse(queues);
                return;
            }
        }

        answer(null);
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
        while (Take() is var (queue, unit))
        {
            long start = Stopwatch.GetTimestamp();
            var answer = Run(queue, unit.Request);
            lock (queues)
            {
                queue.Served += Stopwatch.GetElapsedTime(start);
                queue.Running--;
            }

            unit.Answer(answer);
        }
    }

    private (RunQueue, QueuedUnit)? Take()
    {
        lock (queues)
        {
            for (; !closed; Monitor.Wait(queues))
            {
                if (queues.Values.Where(queue => queue.Units.Count > 0).MinBy(queue => queue.Served) is not { } next)
                    continue;
                next.Running++;
                return (next, next.Units.Dequeue());
            }

            return null;
        }
    }

    private IWireMessage? Run(RunQueue queue, RunUnit request)
    {
        try
        {
            var result = queue.Simulate.Value(request.Unit, queue.Dropped.Token);
            Interlocked.Add(ref events, result.Outcome.Tally.Events);
            return new UnitDone(request.Number, result);
        }
        catch (Exception exception)
        {
            return queue.Dropped.IsCancellationRequested ? null : new UnitFailed(WorkError.Of(exception));
        }
    }

    private T Locked<T>(Func<T> read)
    {
        lock (queues)
            return read();
    }

    private sealed record QueuedUnit(RunUnit Request, Action<IWireMessage?> Answer);

    /// <summary>What the thread pool keeps for one run.</summary>
    private sealed record RunQueue(Lazy<Simulate> Simulate)
    {
        public PriorityQueue<QueuedUnit, (long, long)> Units { get; } = new();

        public CancellationTokenSource Dropped { get; } = new();

        public TimeSpan Served { get; set; }

        public int Running { get; set; }

        public bool IsActive => Running + Units.Count > 0;
    }
}
