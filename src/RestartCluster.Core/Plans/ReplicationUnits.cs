using System.Diagnostics.CodeAnalysis;
using RestartCluster.Core.Kernel;

namespace RestartCluster.Core.Plans;

/// <summary>
/// The units of one replication, stage after stage, with their descendants. Its entrance states stay here, and only the tally
/// comes out.
/// </summary>
internal sealed class ReplicationUnits : IUnitSource
{
    private readonly Rounds rounds;
    private readonly Task<Tally> tally;
    private readonly List<(WorkRequestId Id, UnitTree Tree)> open = [];
    private readonly Dictionary<ulong, (WorkRequestId Id, UnitTree Tree)> running = [];
    private Outcome? infinite;

    public ReplicationUnits(WorkRequest request, Replication replication)
    {
        rounds = new(request.Id.Replication, request.Unit.Key);
        tally = rounds.Start(() => replication(rounds, request.Unit.Roots, request.Unit.CountsLevels));
    }

    public Outcome? Total =>
        infinite ?? (tally.IsCompleted ? new(tally.GetAwaiter().GetResult(), SavedStates.None, SavedStates.None) : null);

    public bool TryNext([NotNullWhen(true)] out WorkUnit? unit)
    {
        for (int i = 0; infinite is null && (i < open.Count || TryOpen()); i++)
        {
            if (open[i].Tree.TryNext(out unit))
                return running.TryAdd(unit.Key, open[i]);
        }

        unit = null;
        return false;
    }

    public bool Absorb(ulong key, UnitResult result)
    {
        if (!running.Remove(key, out var own) || !own.Tree.Absorb(key, result))
            return false;
        if (own.Tree.Total is { Tally.IsInfinite: true })
            infinite = own.Tree.Total;
        else if (own.Tree.Total is { } outcome && open.Remove(own))
            rounds.Absorb(own.Id, outcome);
        return true;
    }

    private bool TryOpen()
    {
        bool any = rounds.TryNext(out var next);
        if (any)
            open.Add((next.Id, new(next.Unit)));
        return any;
    }
}
