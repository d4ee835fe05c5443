using RestartCluster.Core.Kernel;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Plans;

/// <summary>
/// Lets a method be written as a plain sequence of <c>await</c>s and still be a state machine without threads. The units that
/// it asks for before it has to wait form a round. When all are answered it goes on, on the thread that brought the last
/// answer, and sees them in the order asked.
/// </summary>
internal sealed class Rounds(long replication, ulong key) : SynchronizationContext
{
    private readonly List<Pending> requests = [];
    private readonly Queue<Action> continuations = [];
    private int round, handedOut, answered;
    private long asked;

    /// <summary>The events of all the units answered in earlier rounds.</summary>
    public long Events { get; private set; }

    /// <summary>A key that no other use shares.</summary>
    public ulong NextKey() => RandomKey.Child(key, asked++);

    /// <summary>Goes on with the keys of a numbered series, from 1, which do not depend on how many were taken before.</summary>
    public void StartSeries(int series) => asked = (long)series << 40;

    /// <summary>Has the unit and its descendants run, under a key of their own.</summary>
    public Task<Outcome> Run(WorkUnit unit)
    {
        requests.Add(new Pending(unit with { Key = NextKey() }));
        return requests[^1].Completion.Task;
    }

    /// <summary>Runs the method until it first waits.</summary>
    public Task<T> Start<T>(Func<Task<T>> method)
    {
        Task<T>? task = null;
        Continue(() => task = method());
        return task!;
    }

    public bool TryNext(out WorkRequest request)
    {
        bool any = handedOut < requests.Count;
        request = any ? new(new(replication, round, handedOut), requests[handedOut++].Unit) : null!;
        return any;
    }

    public void Absorb(WorkRequestId id, Outcome outcome)
    {
        if (id.Round != round || id.Index >= handedOut || requests[id.Index].Outcome is not null)
            return;
        requests[id.Index].Outcome = outcome;
        if (++answered < requests.Count)
            return;
        Pending[] done = [.. requests];
        requests.Clear();
        (round, handedOut, answered) = (round + 1, 0, 0);
        Events += done.Sum(request => request.Outcome!.Tally.Events);
        Continue(() => Array.ForEach(done, request => request.Completion.SetResult(request.Outcome!)));
    }

    public override void Post(SendOrPostCallback d, object? state) => continuations.Enqueue(() => d(state));

    private void Continue(Action first)
    {
        var outer = Current;
        SetSynchronizationContext(this);
        try
        {
            first();
            while (continuations.TryDequeue(out var next))
                next();
        }
        finally
        {
            SetSynchronizationContext(outer);
        }
    }

    private sealed record Pending(WorkUnit Unit)
    {
        public TaskCompletionSource<Outcome> Completion { get; } = new();

        public Outcome? Outcome { get; set; }
    }
}
