using RestartCluster.Core.Models.FaultTrees;

namespace RestartCluster.Core.CutSets;

internal enum CutKind
{
    /// <summary>An event has come to the end of its life.</summary>
    Worn,

    /// <summary>An event is failed from the start.</summary>
    FromStart,

    /// <summary>A dependency with a probability acts.</summary>
    Landed,

    /// <summary>The inputs of a priority gate have failed in order.</summary>
    InOrder,

    /// <summary>A spare gate has claimed a shared spare.</summary>
    Claimed,
}

/// <summary>
/// A member of a cut set. With the orders and claims among them, a dynamic tree is a monotone function of these variables.
/// </summary>
/// <param name="Index">The number of the event, dependency or gate.</param>
internal readonly record struct CutVariable(CutKind Kind, int Index, int Spare = 0)
{
    public bool HoldsIn(TreeState state, TreeGraph graph) => Kind switch
    {
        CutKind.Worn => state.IsFailed(Index) && !state.IsFailedFromStart(Index),
        CutKind.FromStart => state.IsFailedFromStart(Index),
        CutKind.Landed => state.HasLanded(Index),
        CutKind.InOrder => state.InOrder(Index) == graph.Gates[Index]!.Needs,
        _ => state.Owner(Spare) == Index,
    };

    /// <summary>Its number for a <see cref="Toss"/>, or the number of its event; null for an order or a claim.</summary>
    public int? Cause(TreeGraph graph) =>
        Kind is CutKind.Worn or CutKind.FromStart ? Index : Kind == CutKind.Landed ? graph.Events.Length + Index : null;

    /// <summary>For all kinds but <see cref="CutKind.Worn"/>: its probability, or 1 where that is not known.</summary>
    public double Probability(TreeGraph graph) => Kind switch
    {
        CutKind.FromStart => graph.Events[Index].Source.Probability,
        CutKind.Landed => graph.Dependencies[Index].Probability,
        _ => 1,
    };
}
