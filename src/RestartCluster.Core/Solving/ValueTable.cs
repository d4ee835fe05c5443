using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving.Graphs;

namespace RestartCluster.Core.Solving;

/// <summary>
/// ln V of every state of a chain that is small enough to list, or that a box makes so. A state outside the box counts
/// as the nearest one inside. The table only guides the simulation, which runs the model as it is.
/// </summary>
internal sealed class ValueTable
{
    public const int MostStates = 500_000;

    /// <summary>ln V of a state from which nothing can be earned.</summary>
    private const double Worthless = -1000;

    private const double MostExcess = 30, LeastDiscounted = -300;

    // A plan names the table by a word, so each process that runs its units solves it again, once.
    private static readonly ConditionalWeakTable<Measure, Dictionary<string, Kept>> Solved = [];

    private readonly Dictionary<ulong, float> logValues = [];
    private readonly int width;
    private readonly float unlisted;

    private ValueTable(Balance balance, Measure measure, Listing listing, StateGraph graph, CancellationToken token)
    {
        (States, width) = (graph.States, balance.Start.Length);
        var (equations, rewards, ending, totals) = Equations(balance, graph, token);
        double[] start =
            [.. balance.Model.Variables.Select((v, i) => Inside(listing, v.Name, balance.Start[i]).Evaluate(_ => 0))];
        int first = States.Index().FirstOrDefault(state => state.Item.SequenceEqual(start)).Index;
        double[] values = [];
        double discount = measure.Horizon is > 0 and var horizon ? Balance.BestDiscount(horizon, Solve) : 0;
        AtStart = discount == 0 ? Solve(0) : Math.Log(values[first]);

        // Under a bound that only the shortest way meets, the best discount is so large that V underflows.
        while (discount > 0 && AtStart < LeastDiscounted)
            AtStart = Solve(discount = discount * measure.Horizon > 1 ? Digits.Round(discount / 2, 3) : 0);

        IsImpossible = graph.IsComplete && listing.Box is null && !rewards.Any(r => r != 0) && !graph.Where(measure.Event).Any();

        // A state may be worth nothing in the box and yet something in the model, so there it keeps a little.
        unlisted = (float)(
            listing.Box is null ? Worthless : Math.Max(Worthless, Math.Log(values.Where(v => v > 0).DefaultIfEmpty().Min())));
        if (!graph.IsComplete)
        {
            // States beyond the listing count as the best there are. Too high a V costs time, where too low a one hides paths.
            double most = measure.IsPathProbability ? 1 : 10 * values.Max();
            foreach (int state in graph.Frontier)
                rewards[state] = most;
            (IsNearlyExact, unlisted) = (Solve(discount) < AtStart + Math.Log(MostExcess), (float)Math.Log(most));
        }

        foreach (var (state, value) in States.Zip(values).Where(listed => listed.Second > 0 || listing.Box is null))
            logValues[Key(state)] = (float)Math.Max(Math.Log(value), Worthless);
        var listed = new Call(At, [.. balance.Model.Variables.Select(v => Inside(listing, v.Name, new Variable(v.Name)))]);
        Formula = listed - (discount * PathClock.Time.Value);

        double Solve(double tried) => Math.Log(
            (values = equations.Solve(rewards, [.. ending.Select((rate, i) => rate + balance.Leak(totals[i], tried))]))[first]);
    }

    /// <summary>Whether little depends on what the states beyond the listing are worth.</summary>
    public bool IsNearlyExact { get; } = true;

    public IReadOnlyList<double[]> States { get; }

    /// <summary>Whether the listing is whole, and neither a state nor a step of it meets the event.</summary>
    public bool IsImpossible { get; }

    /// <summary>Minus infinity if no listed path earns anything.</summary>
    public double AtStart { get; }

    public Expr Formula { get; }

    /// <summary>Null if there are too many states.</summary>
    public static ValueTable? Of(
        MarkovModel model, Measure measure, PathCut cut, Listing listing, int mostStates, CancellationToken token)
    {
        var known = Solved.GetOrCreateValue(measure);
        string name = $"{string.Join(' ', cut.Start(model))} {cut.Regeneration is null} {cut.WarmUp} {listing.Listed} "
            + string.Join(' ', listing.Box?.Select(side => $"{side.Key} {side.Value[0]} {side.Value[1]}") ?? []);
        lock (known)
        {
            // What was solved before must not change the answer, so it serves only where a fresh listing would succeed.
            if (known.TryGetValue(name, out var solved) && solved.Limit <= mostStates && solved.Model.IsSameChain(model))
                return solved.Table;
            var (balance, graph) = List(model, measure.Timeless!, cut, listing, listing.Listed ?? mostStates);
            if (!graph.IsComplete && listing.Listed is null)
                return null;
            if (known.Count > 1)
                known.Clear();
            return (known[name] = new(model, new(balance, measure, listing, graph, token), mostStates)).Table;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(double[] state) => logValues.TryGetValue(Key(state), out float value) ? value : unlisted;

    private static Expr Inside(Listing listing, string name, Expr value) =>
        listing.Box?.GetValueOrDefault(name) is { IsDefault: false } and [var low, var high]
            ? Expr.Min(Expr.Max(value, low), high)
            : value;

    private static (Balance, StateGraph) List(MarkovModel model, Measure measure, PathCut cut, Listing listing, int mostStates)
    {
        // Rewards and ends follow the model's own steps; only where those lead is kept inside the box.
        var balance = new Balance(model, measure, cut);
        var boxed = model with
        {
            Variables =
                [.. model.Variables.Select(v => v with { Initial = Inside(listing, v.Name, v.Initial).Evaluate(_ => 0) })],
            Transitions = [.. balance.Terms.Select(term => term.Transition with
            {
                Updates = term.Transition.Updates.ToImmutableDictionary(
                    u => u.Key, u => Stay(term, u.Key, Inside(listing, u.Key, u.Value))),
            })],
        };
        return (balance, new StateGraph(boxed, Expr.False, mostStates));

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

    // Two states that shared a key would only be guided less well.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Key(double[] state)
    {
        ulong key = 0;
        for (int i = 0; i < width; i++)
            key = (key + (ulong)double.ConvertToIntegerNative<long>(state[i])) * 0x9e3779b97f4a7c15;
        return key;
    }

    private sealed record Kept(MarkovModel Model, ValueTable Table, int Limit);
}

/// <summary>Which states a table lists: by default, all.</summary>
/// <param name="Box">The least and the most value of some variables.</param>
/// <param name="Listed">Where the listing breaks off. It takes the states nearest the start first.</param>
internal sealed record Listing(ImmutableSortedDictionary<string, ImmutableArray<double>>? Box = null, int? Listed = null);
