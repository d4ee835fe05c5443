using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving.Graphs;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Solving;

/// <summary>
/// Settles from a chain's graph what a simulation cannot: that a path will never reach its goal, or that the long run
/// depends on how the path began. It is exact for a chain that can be listed, and relies on projections for a larger one.
/// An event that is proved impossible becomes <see cref="Expr.False"/>.
/// </summary>
internal sealed class Preparation(MarkovModel given)
{
    private const string Place = "measure";

    private MarkovModel chain = ChainSimplification.WithCountersFromZero(given);
    private StateGraph? whole;

    private StateGraph Whole => whole ??= List(stop: AnyError);

    private Expr AnyError => Expr.Any(chain.ErrorStates.Select(fault => fault.When));

    /// <summary>A chain and a measure with the same answer, whose paths end and whose long run is well defined.</summary>
    /// <exception cref="InvalidExperimentException">An error state can be reached, or the measure has no value.</exception>
    public (MarkovModel Chain, Measure Measure) For(Measure measure)
    {
        if (measure is RewardMeasure { Amount: var amount }
            && !(new StateBounds(chain.Variables).Range(amount) is { IsFinite: true, Low: >= 0 }))
            Add(new(!(amount >= 0 & amount < double.PositiveInfinity), Place, "a reward is negative or no finite number"));
        DecideErrorStates();
        if (measure is MeanTime or RewardUntil && FindLostState(measure.Event) is { } lost)
            return (chain, measure with { Proved = ProvedValue.Infinite($"the goal cannot be reached from the state {lost}") });
        if (measure.IsLongRun)
            measure = SettleLongRun(measure);
        if (measure is CumulativeReward or InstantReward && Whole.IsComplete && !Whole.Where(measure.Event).Any())
            measure = measure with { Event = Expr.False };
        if (measure is Reach reach)
            measure = EndHopelessPaths(reach);
        return (MaySkipSelfLoops(measure) ? ChainSimplification.WithoutSelfLoops(chain) : chain, measure);
    }

    private static InvalidExperimentException Reducible(string why) => new(
        Place,
        $"the long run of this chain cannot be simulated, because {why}; ask for the probability of reaching a state instead");

    // A chain with a variable that has no bound is seldom finite, so less time is spent on the attempt.
    private StateGraph List(Expr stop) =>
        new(chain, stop, mostStates: chain.Variables.All(v => double.IsFinite(v.Max - v.Min)) ? 100_000 : 10_000);

    // Where time counts, the weights of a state must be its probabilities: they are more if several commands are enabled.
    private bool MaySkipSelfLoops(Measure measure) =>
        chain.IsDiscreteTime && measure.Horizon is null && chain.Transitions.Any(t => t.Updates.IsEmpty)
        && (measure is Reach reach
            ? reach.From == 0
            : Whole.IsComplete
                && Whole.Moves.Exits.Zip(Whole.Loops, (a, b) => a + b).All(sum => sum == 0 || Math.Abs(sum - 1) < 1e-9));

    private void Add(ErrorState state) =>
        chain = state.When == Expr.False ? chain : chain with { ErrorStates = chain.ErrorStates.Add(state) };

    // Error states that cannot be reached need no check at every event.
    private void DecideErrorStates()
    {
        if (chain.ErrorStates.IsEmpty)
            return;
        foreach (int state in Whole.Where(AnyError))
            throw chain.ErrorStates.First(fault => Whole.Holds(fault.When, state)).ToException(Whole.Describe(state));
        chain = Whole.IsComplete ? chain with { ErrorStates = [] } : chain;
    }

    private Expr CannotReach(Expr goal) =>
        Expr.Any(Projection.Of(chain, goal).Select(projection => projection.CannotReach(goal)));

    // A state that can be reached, and from which the goal cannot. Beyond the listing, paths look out for one.
    private string? FindLostState(Expr goal)
    {
        var graph = List(stop: goal);
        var isLost = graph.IsComplete ? Expr.False : CannotReach(goal);
        int lost = Array.IndexOf(graph.Graph.Reaching(graph.Where(goal).Concat(graph.Frontier)), false);
        if ((lost >= 0 ? lost : graph.Where(isLost).DefaultIfEmpty(-1).First()) is >= 0 and var state)
            return graph.Describe(state);
        Add(new(isLost, Place, "a path can no longer reach the goal") { ProvesInfinite = true });
        return null;
    }

    private Reach EndHopelessPaths(Reach reach)
    {
        var unless = reach.Unless ?? Expr.False;
        var goal = Expr.Any(reach.Others.Select(other => other.Event).Prepend(reach.Event));
        var graph = List(stop: reach.From == 0 && reach.Others.IsEmpty ? goal | unless : unless & !goal);
        if (reach.Others.IsEmpty
            && ((graph.IsComplete && !graph.Where(goal).Any()) || (reach.From > 0 && graph.Holds(unless, 0))))
            return reach with { Event = Expr.False, Unless = Expr.True };
        return reach with
        {
            Unless = unless | ((graph.IsComplete ? Hopeless(graph, goal) : null) ?? CannotReach(goal)),
            GivesUpOnlyIfHopeless = unless == Expr.False,
        };
    }

    // A path ends by itself in a state without successors, so only the other closed classes must be recognised.
    private Expr? Hopeless(StateGraph graph, Expr goal)
    {
        bool[] hopeful = graph.Graph.Reaching(graph.Where(goal));
        return Separation.Of(
            chain,
            required: graph.ClosedClasses().Where(states => states.Length > 1 && !hopeful[states[0]])
                .Select(states => graph.States[states[0]]),
            wanted: graph.States.Where((_, i) => !hopeful[i] && graph.Graph[i].Length > 0),
            forbidden: [.. graph.States.Where((_, i) => hopeful[i])]);
    }

    private Measure SettleLongRun(Measure measure)
    {
        var classes = Whole.ClosedClasses();
        if (!Whole.IsComplete)
        {
            if (classes.Count > 0)
                throw Reducible($"it is too large to list and can be trapped in the state {Whole.Describe(classes[0][0])}");
            return Projection.Of(chain, Expr.True).Select(p => p.CannotReturn()).FirstOrDefault(e => e != Expr.False) is { } gone
                ? throw Reducible($"it is too large to list and never returns to its initial state once {gone}")
                : measure;
        }

        if (classes is not [var only])
            return Absorption(measure, classes) ?? throw Reducible($"it ends in one of {classes.Count} separate sets of states");

        // Every path ends up in this class, so it may as well begin there.
        double[] start = Whole.States[only[0]];
        chain = chain with { Variables = [.. chain.Variables.Zip(start, (v, value) => v with { Initial = value })] };
        return Whole.Where(measure.Event).Intersect(only).Any() || !measure.Others.IsEmpty
            ? measure
            : measure with { Event = Expr.False };
    }

    // If the event holds throughout some closed classes and nowhere in the others, its share is the chance to end in the former.
    private Reach? Absorption(Measure measure, List<int[]> classes)
    {
        double[] holds = Whole.Values(measure.Event);
        if (measure is not SteadyState { Others.IsEmpty: true }
            || classes.Any(states => states.Any(i => holds[i] != holds[states[0]])))
            return null;

        bool[] mayMiss = Whole.Graph.Reaching(classes.Select(states => states[0]).Where(i => holds[i] == 0));
        var sure = Separation.Of(
            chain,
            required: classes.Where(states => holds[states[0]] != 0).Select(states => Whole.States[states[0]]),
            wanted: Whole.States.Where((_, i) => !mayMiss[i]),
            forbidden: [.. Whole.States.Where((_, i) => mayMiss[i])]);
        return sure is null ? null : new(sure);
    }
}
