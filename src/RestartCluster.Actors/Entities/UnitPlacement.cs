using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Entities;

/// <summary>
/// Shares the units of a work batch's oversized requests between its own node and idle ones. It sends nothing and reads no clock.
/// </summary>
internal sealed class UnitPlacement(WorkBatch batch, int ownThreads, WorkTiming timing)
{
    private readonly SortedDictionary<int, IUnitSource> unfinished = [];
    private readonly Dictionary<long, SentUnit> awaited = [];
    private readonly Dictionary<string, int> counts = [];
    private readonly HashSet<string> givenUp = [];
    private readonly Patience patience = new(timing);
    private ImmutableDictionary<string, int> threads = ImmutableDictionary<string, int>.Empty.Add(batch.Worker, ownThreads);
    private long sent;

    public bool WantsHelp => awaited.Count > ownThreads;

    public IEnumerable<Plan> Plans => awaited.Values.Select(unit => unit.Message.Unit.Plan);

    /// <param name="request">Its place in the work batch.</param>
    /// <param name="took">How long its first units ran.</param>
    public void Add(int request, IUnitSource units, TimeSpan took)
    {
        unfinished[request] = units;
        patience.Note(took);
    }

    public void Use(IdleWorkers idle) => threads = idle.Threads.RemoveRange(givenUp).SetItem(batch.Worker, ownThreads);

    /// <summary>Each unit goes to the worker that has the fewest for each thread. One waits behind each that runs.</summary>
    public List<RunUnit> Place(TimeSpan now)
    {
        List<RunUnit> placed = [];
        foreach (var (request, units) in unfinished)
        {
            while (WithRoom() is { } worker && units.TryNext(out var unit))
                placed.Add(Await(new(new(batch.Run, batch.Number, sent++, worker, unit), request, now)));
        }

        return placed;
    }

    /// <returns>The request that this answer completes, if any.</returns>
    public (int Request, IUnitSource Units)? Complete(UnitDone done, TimeSpan now)
    {
        if (Close(done.Number) is not { } unit || !unfinished.TryGetValue(unit.Request, out var units))
            return null;
        patience.Note(now - unit.At);
        units.Absorb(unit.Message.Unit.Key, done.Result);
        return units.Total is not null && unfinished.Remove(unit.Request) ? (unit.Request, units) : null;
    }

    /// <summary>Another node may have died or been cut off, so what it leaves unanswered comes back for good.</summary>
    /// <returns>The units to send again, all to this node.</returns>
    public List<RunUnit> CheckOverdue(TimeSpan now)
    {
        SentUnit[] overdue = [.. awaited.Values.Where(unit =>
            unit.Message.Worker == batch.Worker ? now - unit.At >= timing.Repeat : patience.IsExhausted(now - unit.At))];
        givenUp.UnionWith(overdue.Select(unit => unit.Message.Worker));
        Use(new(threads));
        return [.. overdue.Select(unit => Await(
            Close(unit.Message.Number)! with { Message = unit.Message with { Worker = batch.Worker }, At = now }))];
    }

    private string? WithRoom() => threads.Keys.Prepend(batch.Worker).Where(worker => Load(worker) <= 2).MinBy(Load);

    private double Load(string worker) => (double)counts.GetValueOrDefault(worker) / threads[worker];

    private RunUnit Await(SentUnit unit)
    {
        awaited[unit.Message.Number] = unit;
        counts[unit.Message.Worker] = counts.GetValueOrDefault(unit.Message.Worker) + 1;
        return unit.Message;
    }

    private SentUnit? Close(long number)
    {
        if (awaited.Remove(number, out var unit))
            counts[unit.Message.Worker]--;
        return unit;
    }

    private sealed record SentUnit(RunUnit Message, int Request, TimeSpan At);
}
