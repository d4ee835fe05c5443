using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Imported;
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
        if (measure is Derived derived)
            return (chain, derived.Expanded(Prepared));
        if (measure is RewardMeasure { Amount: var amount }
            && !(new StateBounds(chain.Variables).Range(amount) is { IsFinite: true, Low: >= 0 }))
            Add(new(!(amount >= 0 & amount < double.PositiveInfinity), Place, "a reward is negative or no finite number"));
        if (measure.MustBeSolved is not null)
            return (chain, measure);
        DecideErrorStates();
        if (measure is MeanTime or RewardUntil && FindLostState(measure.Event) is { } lost)
            return (chain, measure with { Proved = ProvedValue.Infinite($"the goal cannot be reached from the state {lost}") });
        if (measure.IsLongRun)
            measure = SettleLongRun(measure);
        if (measure is CumulativeReward or InstantReward or TotalReward && Whole.IsComplete && !Whole.Where(measure.Event).Any())
            measure = measure with { Event = Expr.False };
        else if (measure is TotalReward total)
            measure = EndWithLastReward(total);
        if (measure is Reach reach)
            measure = EndHopelessPaths(reach);
        return (MaySkipSelfLoops(measure) ? ChainSimplification.WithoutSelfLoops(chain) : chain, measure);
    }

    private static Term Prepared(Term term)
    {
        var (chain, measure) = new Preparation((MarkovModel)term.Model.Compile()).For(term.Measure);
        return term with { Model = new ImportedChain(chain), Measure = measure };
    }

    private StateGraph List(Expr stop) => StateGraph.Preliminary(chain, stop);

    // Where time counts, the weights of a state must be its probabilities: they are more if several commands are enabled.
    private bool MaySkipSelfLoops(Measure measure) =>
        chain.IsDiscreteTime && measure is { Horizon: null, MustBeSolved: null } and not Derived
        && chain.Transitions.Any(t => t.Updates.IsEmpty)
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
        if (reach is { IsComplement: true, Within: null, From: 0, Before: null, Others.IsEmpty: true } && (graph.IsComplete
            ? !graph.Graph.Reaching(graph.Where(goal)).Contains(false)
            : unless == Expr.False && CommonState.IsSure(chain, goal)))
            return reach with { Proved = new(0, "The event is impossible: every path through the chain's states fails it.") };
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

    private TotalReward EndWithLastReward(TotalReward total)
    {
        bool[] earns = Whole.Holds(total.Event);
        int[] endless = [.. Whole.ClosedClasses().SelectMany(states => states).Where(i => earns[i]).Take(1)];
        if (endless.Length == 0 && !Whole.IsComplete)
            endless = [.. ClosedSets.Boxes(chain, total.Event)?.SelectMany(box => EndlessIn(box)).Take(1) ?? []];
        return endless is [var state]
            ? total with { Proved = ProvedValue.Infinite($"a path can earn for ever, as in the state {Whole.Describe(state)}") }
            : total with { IsOver = (Whole.IsComplete ? Hopeless(Whole, total.Event) : null) ?? CannotReach(total.Event) };

        // A box earns for ever if all its states do, or if it is finite and all of them lead to one that does.
        IEnumerable<int> EndlessIn(MarkovModel box)
        {
            if (!new StateBounds(box.Variables).Allows(!total.Event))
                return Whole.Where(ClosedSets.Inside(chain, box));
            bool recurs = CommonState.IsFinite(box) && CommonState.Of(box) is { } common
                && StateGraph.Preliminary(box.StartedIn(common), total.Event).Where(total.Event).Any();
            return recurs ? Whole.Where(ClosedSets.Inside(chain, box)) : [];
        }
    }

    private Measure SettleLongRun(Measure measure)
    {
        var classes = Whole.ClosedClasses();
        if (Whole.IsComplete && classes is [var only])
        {
            // Every path ends up in this class, so it may as well begin there.
            chain = chain.StartedIn(Whole.States[only[0]]);
            return Whole.Where(measure.Event).Intersect(only).Any() || !measure.Others.IsEmpty
                ? measure
                : measure with { Event = Expr.False };
        }

        string? why = Whole.IsComplete ? $"it ends in one of {classes.Count:N0} separate sets of states"
            : classes.Count > 0 ? $"it can be trapped in the state {Whole.Describe(classes[0][0])}"
            : Projection.Of(chain, Expr.True).Select(p => p.CannotReturn()).FirstOrDefault(e => e != Expr.False) is { } gone
            ? $"it never returns to its initial state once {gone}"
            : null;
        return why is null ? measure : ByClosedSets(measure) ?? measure with { MustBeSolved = why };
    }

    // The long run is that of each closed set, weighted by the chance to end in it.
    private Measure? ByClosedSets(Measure measure)
    {
        var amount = measure switch
        {
            SteadyState { Others.IsEmpty: true, AtArrivals: null } => measure.Event,
            LongRunReward reward => reward.Amount,
            _ => null,
        };
        var sets = amount is null ? null
            : Whole.IsComplete ? ClosedSets.Listed(chain, Whole, amount)
            : ClosedSets.Projected(chain, Whole, amount);
        if (sets is null)
            return null;
        if (Whole.IsComplete && sets is ([] or [{ Value: 1 }]))
            return new Reach(sets.FirstOrDefault()?.Inside ?? Expr.False);

        // In a large chain a path that ends in none of the sets must show, so it goes on until it is in one.
        var (known, terms, value) = (Expr.Any(sets.Select(set => set.Inside)), new List<Term>(), (Expr)0);
        var watched = Whole.IsComplete ? chain : chain with
        {
            ErrorStates = chain.ErrorStates.Add(new(
                !known & !chain.CanMove, Place, "the long run cannot be simulated, since a path stops outside every closed set")),
        };
        foreach (var set in sets.Where(set => set.Value != 0))
        {
            value += set is { Value: null, Start: null }
                ? Add(Absorbed(set.Inside))
                : Add(Chance(set.Inside)) * (set.Value ?? (Expr)Add(Within(set)));
        }

        // Where every set gives zero, the paths only confirm that they end in one.
        value = terms.Count > 0 ? value : Expr.Floor(Add(Chance(known)) / 2);
        return new Derived(value, [.. terms]);

        Variable Add(Term term)
        {
            terms.Add(Whole.IsComplete ? Prepared(term) : term);
            return Term.ValueOf(terms.Count - 1);
        }

        Term Chance(Expr inside) => new(
            $"P(ends where {inside})",
            new ImportedChain(watched),
            new Reach(inside) { Unless = Whole.IsComplete ? Expr.False : known & !inside });

        // What the step into an absorbing state earns is that state's amount.
        Term Absorbed(Expr inside)
        {
            var rate = Expr.Sum(chain.Transitions.Select(t => t.GuardedRate * Expr.If(inside, amount!, 0).Substitute(t.Updates)));
            var total = chain.IsDiscreteTime ? Expr.Sum(chain.Transitions.Select(t => t.GuardedRate)) : 1;
            var earned = new TotalReward(Expr.If(!known & (rate > 0), rate / total, 0)) { IsOver = known };
            return new($"long run where {inside}", new ImportedChain(watched), earned);
        }

        Term Within(ClosedSet set) =>
            new($"long run where {set.Inside}", new ImportedChain(chain.StartedIn(set.Start!)), measure);
    }
}
