using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving.Linear;
using RestartCluster.Core.Solving.Numbers;
using RestartCluster.Core.Solving.Transient;

namespace RestartCluster.Core.Solving.Answers;

/// <summary>Solves a <see cref="Reach"/>. Its complement is the chance of the other outcomes, and never 1 - p.</summary>
/// <param name="hasEntered">Holds once the path has entered the states that the event must come before.</param>
internal sealed class Reachability(ListedChain chain, Reach reach, Expr hasEntered)
{
    private static readonly Variable WasOutside = new("#outside");

    private readonly bool[] fails = chain.Holds(hasEntered | (reach.Unless ?? Expr.False));

    public static Problem Of(MarkovModel model, Reach reach)
    {
        // A path that starts inside must first get out, which a further variable remembers.
        var hasEntered = reach.Before ?? Expr.False;
        if (hasEntered.Evaluate(name => model.Variables.First(v => v.Name == name).Initial) != 0)
        {
            var next = Expr.If(hasEntered, WasOutside, 1);
            model = model with
            {
                Variables = model.Variables.Add(new(WasOutside.Name, 0, Max: 1)),
                Transitions = [.. model.Transitions.Select(t => t with { Updates = t.Updates.Add(WasOutside.Name, next) })],
            };
            hasEntered &= WasOutside > 0;
        }

        var isOver = reach.From > 0 ? Expr.False : Expr.All(Events(reach));
        return new(
            model,
            hasEntered | (reach.Unless ?? Expr.False) | isOver,
            reach.Within ?? reach.From,
            chain => new Reachability(chain, reach, hasEntered).Solve());
    }

    private static IEnumerable<Expr> Events(Reach reach) => reach.Others.Select(other => other.Event).Prepend(reach.Event);

    private Bounded? Solve()
    {
        if (Wait() is not var (waited, failed))
            return null;

        var all = new List<Enclosure[]>();
        foreach (var @event in Events(reach))
        {
            if (From(waited.Masses, @event, all.Count == 0 ? reach.Shares : []) is not { } totals)
                return null;
            totals[0] += reach.IsComplement ? failed : default;
            all.Add([.. totals.Select(total => total.Widened(waited.Error, waited.Missing))]);
        }

        return new([.. all.Select(totals => totals[0])], all[0][1..]);
    }

    // Where paths are when the event begins to count, and the chance that they have failed before. Those that have are
    // taken out, for the event may hold where they stopped.
    private (Occupancy Waited, Enclosure Failed)? Wait()
    {
        if (reach.From == 0)
            return (new(chain.Start, 0, 0), default);

        // In discrete time, a step that ends at that very time counts even if the path would fail after it.
        bool hasLastStep = chain.Model.IsDiscreteTime && double.IsInteger(reach.From);
        if (chain.After(hasLastStep ? reach.From - 1 : reach.From, fails, chain.Start) is not { } before)
            return null;
        var failed = Enclosure.Of(Mass.Mean(before.Masses, Array.ConvertAll(fails, fail => fail ? 1.0 : 0)));
        double[] alive = [.. before.Masses.Select((mass, i) => fails[i] ? 0 : mass)];
        return (hasLastStep ? chain.After(1, fails, alive) : new(alive, 0, 0)) is { } last
            ? (new(last.Masses, before.Error + last.Error + (Enclosure.Rounding * fails.Length), before.Missing + last.Missing),
            failed)
            : null;
    }

    private Enclosure[]? From(double[] start, Expr @event, ImmutableArray<Expr> shares)
    {
        // A path is over, too, where it can no longer meet the event.
        bool[] hits = chain.Holds(@event & !hasEntered);
        bool[] hopeful = chain.Moves.Graph.Reaching(Enumerable.Range(0, hits.Length).Where(i => hits[i]), fails);
        var passage = new Passage(chain.Moves, [.. hits.Select((hit, i) => hit || !hopeful[i])], start);
        bool[] reached = passage.Reached();
        double[] counted = [.. hits.Select(
            (hit, i) => reached[i] && hit != reach.IsComplement && (passage.Ends[i] || reach.Within is not null) ? 1.0 : 0)];
        double[][] kinds = [counted, .. shares.Select(share => chain.Values(Expr.If(hasEntered, 0, share)))];
        if (reach.Within is { } within)
        {
            double time = chain.Model.IsDiscreteTime ? Math.Floor(within) - Math.Floor(reach.From) : within - reach.From;
            return chain.After(time, passage.Ends, start, needed: [counted]) is { } end ? [.. kinds.Select(end.Mean)] : null;
        }

        // The solvers take a whole probability, of which some may have failed while it waited.
        double alive = start.Sum();
        return alive == 0 ? new Enclosure[kinds.Length] : [.. PassageSolver
            .Solve(passage with { Start = Array.ConvertAll(start, mass => (double)((Wide)mass / alive * Mass.Whole)) },
            new(kinds, 1, chain.Precision), chain.Budget)
            .Select(total => total * Enclosure.Of((Wide)alive / Mass.Whole))];
    }
}
