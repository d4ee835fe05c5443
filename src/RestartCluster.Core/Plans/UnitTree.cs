using System.Diagnostics.CodeAnalysis;
using RestartCluster.Core.Kernel;

namespace RestartCluster.Core.Plans;

/// <summary>
/// Gathers a unit and its descendants into one outcome. They are folded parent first, then child by child.
/// </summary>
internal sealed class UnitTree : IUnitSource
{
    /// <summary>Units that may be out or unfolded at once. It bounds the memory of a tree that explodes.</summary>
    private const int MostUnfolded = 256;

    public const long MostEvents = 1L << 33;
    private const long MostTurns = 1L << 28;
    private const long MostWaitingWords = 1L << 24;

    private readonly LinkedList<Slot> unfolded = [];
    private readonly Dictionary<ulong, LinkedListNode<Slot>> running = [];
    private readonly List<Outcome> withContent = [];
    private Tally tally = Tally.Empty;

    public UnitTree(WorkUnit root) => unfolded.AddFirst(new Slot(root, root.Saved.Words.Length));

    public Outcome? Total { get; private set; }

    public bool TryNext([NotNullWhen(true)] out WorkUnit? unit)
    {
        var node = unfolded.First;
        for (int place = 0; node is not null && place < MostUnfolded; place++, node = node.Next)
        {
            if (node.Value.Outcome is null && running.TryAdd(node.Value.Unit.Key, node))
            {
                unit = node.Value.Unit;
                return true;
            }
        }

        unit = null;
        return false;
    }

    public bool Absorb(ulong key, UnitResult result)
    {
        if (!running.Remove(key, out var node))
            return false;
        node.Value = node.Value with { Outcome = result.Outcome };
        long waiting = node.Value.WaitingWords - node.Value.Unit.Saved.Words.Length;
        foreach (var child in result.Children.Reverse())
            unfolded.AddAfter(node, new Slot(child, waiting += child.Saved.Words.Length));
        Fold();
        return true;
    }

    private void Fold()
    {
        while (!tally.Overrun && unfolded.First?.Value is { Outcome: { } outcome } slot)
        {
            unfolded.RemoveFirst();
            tally += outcome.Tally;
            if (outcome.Entrances.Count + outcome.Samples.Count > 0 || slot.Unit.Task is not null)
                withContent.Add(outcome);
            if (tally.Events > MostEvents || tally.Turns > MostTurns || slot.WaitingWords > MostWaitingWords)
                tally = tally with { Overrun = true };
        }

        if (!tally.Overrun && unfolded.Count > 0)
            return;
        unfolded.Clear();
        running.Clear();
        Total = (withContent is [var only] ? only : Outcome.Merge(withContent)) with { Tally = tally };
    }

    /// <param name="WaitingWords">The saved states that a run of one unit at a time would hold when it came to this one.</param>
    private sealed record Slot(WorkUnit Unit, long WaitingWords, Outcome? Outcome = null);
}
