using RestartCluster.Core.Models.FaultTrees;

namespace RestartCluster.Core.CutSets;

/// <summary>
/// A tree in which a cut set fails step by step and nothing is repaired. It tells which step may come next by the tree's own
/// rules, so shared events and nested gates need none here. Each thread has its own.
/// </summary>
internal sealed class PartialFailure
{
    private readonly TreeGraph graph;
    private readonly TreeState state, trial;
    private readonly int[] newWords;
    private readonly Toss toss;
    private ForcedSet set = null!;

    public PartialFailure(TreeGraph graph)
    {
        (this.graph, state, trial) = (graph, new(graph), new(graph));
        (newWords, toss) = ([.. state.Words], (coin, _) => set.Given.Contains(coin));
    }

    /// <summary>Begins with the members that are not forced taken as failed, which holds no other back.</summary>
    public void Start(ForcedSet forced)
    {
        set = forced;
        newWords.CopyTo(state.Words, 0);
        foreach (int e in set.Given.Where(coin => coin < graph.Events.Length))
            state.FailFromStart(e);
        state.Settle(toss);
    }

    /// <summary>Ends the present stage of an event's life.</summary>
    public void Advance(int e) => Advance(state, e);

    /// <summary>How much less likely that is now than for an event that is in use and in order.</summary>
    public double Factor(int e)
    {
        double factor = Math.Clamp(state.Speed(e), Precedence.Unlikely, 1);
        if (set.Ordered.Count == 0 || state.Stage(e) < graph.Events[e].Stages.Length - 1)
            return factor;
        state.Words.CopyTo(trial.Words, 0);
        Advance(trial, e);
        return set.Ordered.Exists(gate => IsOutOfOrder(trial, gate) && !IsOutOfOrder(state, gate)) ? Precedence.Unlikely : factor;
    }

    private void Advance(TreeState tree, int e)
    {
        tree.Advance(e);
        tree.Settle(toss);
    }

    private bool IsOutOfOrder(TreeState tree, int gate) =>
        tree.InOrder(gate) < Math.Min(graph.Gates[gate]!.Needs, graph.Inputs[gate].Count(tree.IsDown));
}
