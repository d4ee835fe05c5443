using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving.Graphs;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Solving;

/// <summary>The <see cref="ValueTable"/> of a chain that is small enough to list, or that a box makes so.</summary>
internal sealed class SolvedTable
{
    /// <summary>ln V of a state from which nothing can be earned.</summary>
    private const double Worthless = -1000;

    private const double MostExcess = 30, LeastDiscounted = -300;

    private SolvedTable(Balance balance, Measure measure, Listing listing, StateGraph graph, CancellationToken token)
    {
        States = graph.States.Count;
        var (equations, rewards, ending, totals) = Equations(balance, graph, token);
        double[] start =
            [.. balance.Model.Variables.Select((v, i) => listing.Inside(v.Name, balance.Start[i]).Evaluate(_ => 0))];
        int first = graph.States.Index().FirstOrDefault(state => state.Item.SequenceEqual(start)).Index;
        double[] values = [];
        double discount = measure.Horizon is > 0 and var horizon ? Balance.BestDiscount(horizon, Solve) : 0;
        AtStart = discount == 0 ? Solve(0) : Ieee.Log(values[first]);

        // Under a bound that only the shortest way meets, the best discount is so large that V underflows.
        while (discount > 0 && AtStart < LeastDiscounted)
            AtStart = Solve(discount = discount * measure.Horizon > 1 ? Digits.Round(discount / 2, 3) : 0);

        IsImpossible = graph.IsComplete && listing.Box is null && !rewards.Any(r => r != 0) && !graph.Where(measure.Event).Any();

        // A state may be worth nothing in the box and yet something in the model, so there it keeps a little.
        float unlisted = (float)(
            listing.Box is null ? Worthless : Math.Max(Worthless, Ieee.Log(values.Where(v => v > 0).DefaultIfEmpty().Min())));
        if (!graph.IsComplete)
        {
            // States beyond the listing count as the best there are. Too high a V costs time, where too low a one hides paths.
            double most = measure.IsPathProbability ? 1 : 10 * values.Max();
            foreach (int state in graph.Frontier)
                rewards[state] = most;
            (IsNearlyExact, unlisted) = (Solve(discount) < AtStart + Ieee.Log(MostExcess), (float)Ieee.Log(most));
        }

        Dictionary<ulong, float> logValues = [];
        foreach (var (state, value) in graph.States.Zip(values).Where(listed => listed.Second > 0 || listing.Box is null))
            logValues[ValueTable.Key(state)] = (float)Math.Max(Ieee.Log(value), Worthless);
        Values = new([.. balance.Model.Variables.Select(variable => variable.Name)], logValues, unlisted, discount);

        double Solve(double tried) => Ieee.Log(
            (values = equations.Solve(rewards, [.. ending.Select((rate, i) => rate + balance.Leak(totals[i], tried))]))[first]);
    }

    /// <summary>Whether little depends on what the states beyond the listing are worth.</summary>
    public bool IsNearlyExact { get; } = true;

    public int States { get; }

    /// <summary>Whether the listing is whole, and neither a state nor a step of it meets the event.</summary>
    public bool IsImpossible { get; }

    /// <summary>Minus infinity if no listed path earns anything.</summary>
    public double AtStart { get; }

    public ValueTable Values { get; }

    /// <summary>Null if there are too many states.</summary>
    public static SolvedTable? Of(
        MarkovModel model, Measure measure, PathCut cut, Listing listing, int mostStates, CancellationToken token)
    {
        var (balance, graph) = List(model, measure.Timeless!, cut, listing, listing.Listed ?? mostStates, token);
        return graph.IsComplete || listing.Listed is not null ? new(balance, measure, listing, graph, token) : null;
    }

    /// <summary>The values for a plan that names its listing.</summary>
    public static ValueTable Required(
        CompiledModel model, Measure measure, PathCut cut, Listing listing, CancellationToken token) =>
        Of((MarkovModel)model, measure, cut, listing, ValueTable.MostStates, token)?.Values
        ?? throw new InvalidExperimentException("method", "the chain has too many states to list; give a smaller 'box'");

    private static (Balance, StateGraph) List(
        MarkovModel model, Measure measure, PathCut cut, Listing listing, int mostStates, CancellationToken token)
    {
        // Rewards and ends follow the model's own steps; only where those lead is kept inside the box.
        var balance = new Balance(model, measure, cut);
        var boxed = model with
        {
            Variables =
                [.. model.Variables.Select(v => v with { Initial = listing.Inside(v.Name, v.Initial).Evaluate(_ => 0) })],
            Transitions = [.. balance.Terms.Select(term => term.Transition with
            {
                Updates = term.Transition.Updates.ToImmutableDictionary(
                    u => u.Key, u => Stay(term, u.Key, listing.Inside(u.Key, u.Value))),
            })],
        };
        return (balance, new StateGraph(boxed, Expr.False, mostStates, token: token));

        // Nothing beyond the end of a path is listed, unless paths start there.
        Expr Stay(Balance.Term term, string name, Expr next) =>
            cut.Regeneration is null ? Expr.If(term.Ends, new Variable(name), next) : next;
    }

    private static (ValueEquations, double[] Rewards, double[] Ending, double[] Totals) Equations(
        Balance balance, StateGraph graph, CancellationToken token)
    {
        string[] names = [.. balance.Model.Variables.Select(variable => variable.Name)];
        var compiled = balance.Terms.SelectMany(term => new[] { term.Reward, term.Ends }).Distinct()
            .ToDictionary(e => e, e => e.Compile(names));
        (Formula Reward, Formula Ends)[] terms = [.. balance.Terms.Select(term => (compiled[term.Reward], compiled[term.Ends]))];
        int count = graph.States.Count;
        var (starts, to, rates) = (new int[count + 1], new List<int>(), new List<double>());
        double[] rewards = new double[count], ending = new double[count], totals = new double[count];
        for (int i = 0; i < count; starts[++i] = to.Count)
        {
            token.ThrowIfCancellationRequested();
            ending[i] = i < graph.Loops.Count ? 0 : 1;
            double[] state = graph.States[i];
            foreach (var step in graph.Steps(i))
            {
                totals[i] += step.Rate;
                rewards[i] += step.Rate * terms[step.Transition].Reward(state);
                if (terms[step.Transition].Ends(state) != 0)
                {
                    ending[i] += step.Rate;
                }
                else if (step.To != i)
                {
                    to.Add(step.To);
                    rates.Add(step.Rate);
                }
            }
        }

        return (new(starts, [.. to], [.. rates], token), rewards, ending, totals);
    }
}
