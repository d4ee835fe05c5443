using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving.Graphs;

namespace RestartCluster.Core.Solving;

/// <param name="Holds">True in the initial states.</param>
/// <param name="States">Null if there are too many to list.</param>
internal sealed record InitialStates(Expr Holds, IReadOnlyList<double[]>? States);

/// <summary>The states that a chain can come to from any of its initial ones, as far as they can be listed.</summary>
internal sealed class ReachableStates
{
    private readonly MarkovModel chain;
    private readonly InitialStates initial;
    private readonly Lazy<StateGraph> graph;
    private bool? hasOneLongRun;

    public ReachableStates(MarkovModel given, InitialStates initial)
    {
        // The first initial state says which variables are counters only if no other has a value below zero.
        chain = initial.States?.All(state => state.All(value => value >= 0)) == true
            ? ChainSimplification.WithCountersFromZero(given)
            : given;
        this.initial = initial;
        graph = new(() => StateGraph.Preliminary(chain, Expr.Any(chain.ErrorStates.Select(fault => fault.When)), initial.States));
    }

    public bool AreListed => initial.States is not null && graph.Value.IsComplete;

    /// <summary>Whether the long run is the same from every one of them.</summary>
    public bool HasOneLongRun => hasOneLongRun ??= AreListed
        ? graph.Value.ClosedClasses().Count == 1
        : CommonState.Of(chain) is not null || MeetInIrreduciblePart();

    /// <summary>Those that meet a condition. Null if that cannot be told.</summary>
    public IReadOnlyList<double[]>? Where(Expr condition)
    {
        if (AreListed)
            return [.. graph.Value.Where(condition).Select(i => graph.Value.States[i]).Order(Comparer<double[]>.Create(Compare))];

        // A lone state is taken to be one that paths come to.
        var (states, areAll) = StateEnumeration.Where(chain.Variables, condition);
        return areAll && (states.Count <= 1 || graph.Value.Where(condition).Count() == states.Count) ? states : null;
    }

    private static int Compare(double[] a, double[] b) => a.AsSpan().SequenceCompareTo(b);

    // Like any chain too large to list, it is taken to be irreducible if nothing shows a trap.
    private bool MeetInIrreduciblePart() => initial.States is { } states && graph.Value.ClosedClasses().Count == 0
        && graph.Value.CommonSuccessor([.. Enumerable.Range(0, states.Count)]) is not null
        && !Projection.Of(chain, Expr.True, fromStart: false).Any(p => p.Traps);
}
