using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving.Graphs;

namespace RestartCluster.Core.Solving;

/// <summary>A set of states that is never left, and in which the long run of an amount is the same for every path.</summary>
/// <param name="Inside">A path that comes where this holds is sure to stay in the set, or to end up there.</param>
/// <param name="Value">The amount, if it is the same throughout.</param>
/// <param name="Start">Otherwise a state from which to simulate it; null if all the states of the set are absorbing.</param>
internal sealed record ClosedSet(Expr Inside, double? Value, double[]? Start);

/// <summary>Tells apart the ends that a chain's paths can come to.</summary>
internal static class ClosedSets
{
    /// <summary>Each takes two simulations.</summary>
    public const int Most = 16;

    /// <summary>Of a large set, so many of the states by which it is entered must be seen to lead to a common one.</summary>
    private const int EntriesChecked = 16;

    /// <summary>
    /// The closed classes of a chain that was listed whole, with those of one constant amount taken together. Null if there are
    /// too many, or no short condition tells them apart.
    /// </summary>
    public static List<ClosedSet>? Listed(MarkovModel chain, StateGraph graph, Expr amount)
    {
        double[] amounts = graph.Values(amount);
        var classes = graph.ClosedClasses();
        var groups = classes.GroupBy(states => states.All(i => amounts[i] == amounts[states[0]])
            ? (Value: amounts[states[0]], Start: -1)
            : (Value: (double?)null, Start: states[0])).Where(group => group.Key.Value != 0).ToList();
        var sets = new List<ClosedSet>();
        foreach (var group in groups)
        {
            bool[] mayMiss = graph.Graph.Reaching(classes.Except(group).Select(states => states[0]));
            var inside = groups.Count > Most ? null : Separation.Of(
                chain,
                required: group.Select(states => graph.States[states[0]]),
                wanted: graph.States.Where((_, i) => !mayMiss[i]),
                forbidden: [.. graph.States.Where((_, i) => mayMiss[i])]);
            if (inside is null)
                return null;
            sets.Add(new(inside, group.Key.Value, group.Key.Value is null ? graph.States[group.Key.Start] : null));
        }

        return sets;
    }

    /// <summary>
    /// For a chain too large to list: the boxes in which no variable can be trapped any further. Like a whole such chain, each is
    /// taken to hold one closed class, unless the listing shows otherwise. Null if it does, or has no state of a box.
    /// </summary>
    public static List<ClosedSet>? Projected(MarkovModel chain, StateGraph graph, Expr amount)
    {
        if (Boxes(chain, amount) is not { } boxes)
            return null;
        var classes = graph.ClosedClasses();
        var sets = new List<ClosedSet>();
        foreach (var box in boxes)
        {
            var inside = Inside(chain, box);
            if (new StateBounds(box.Variables).Range(amount) is { IsPoint: true } constant)
                sets.Add(new(inside, constant.Low, null));
            else if (IsFrozen(box) && amount.IsCondition)
                sets.AddRange(new(inside & amount, 1, null), new(inside & !amount, 0, null));
            else if (IsFrozen(box))
                sets.Add(new(inside, null, null));
            else if (StartIn(graph, graph.Holds(inside), classes) is { } start)
                sets.Add(new(inside, null, graph.States[start]));
            else
                return null;
        }

        bool[] covered = graph.Holds(Expr.Any(sets.Select(set => set.Inside)));
        return classes.TrueForAll(states => covered[states[0]]) ? sets : null;
    }

    /// <summary>The chain confined to each of its closed boxes. One that is at rest, or of one amount, is not divided.</summary>
    public static List<MarkovModel>? Boxes(MarkovModel chain, Expr amount)
    {
        var reached = Projection.Of(chain, Expr.True).Aggregate(chain, (box, p) => Confined(box, p.Name, p.Reached));
        var fixedAtStart = chain.Variables.Where(v => !chain.Transitions.Any(t => t.Updates.ContainsKey(v.Name)));
        reached = fixedAtStart.Aggregate(reached, (box, v) => Confined(box, v.Name, Interval.Point(v.Initial)));
        var (open, boxes) = (new Stack<MarkovModel>([reached]), new List<MarkovModel>());
        while (open.TryPop(out var box))
        {
            var bounds = new StateBounds(box.Variables);
            var (name, ranges) = bounds.Range(amount).IsPoint || IsFrozen(box)
                ? default
                : Projection.Of(box, Expr.True, fromStart: false).Where(p => p.Traps)
                    .Select(p => (p.Name, Ranges: p.ClosedRanges())).OrderBy(p => p.Ranges?.Count ?? Most).FirstOrDefault();
            if (name is null)
                boxes.Add(box);
            else if (ranges is null || boxes.Count + open.Count + ranges.Count > Most)
                return null;
            else
                ranges.ForEach(range => open.Push(Confined(box, name, range)));
        }

        return boxes;
    }

    public static Expr Inside(MarkovModel chain, MarkovModel box) => new StateBounds(chain.Variables).Simplify(Expr.All(
        box.Variables.Select(v => Separation.Within(v, new(v.Min, v.Max)))));

    private static bool IsFrozen(MarkovModel box) => !new StateBounds(box.Variables).Allows(box.CanMove);

    private static MarkovModel Confined(MarkovModel chain, string name, Interval range) => chain with
    {
        Variables = [.. chain.Variables.Select(v => v.Name == name ? v with { Min = range.Low, Max = range.High } : v)],
    };

    private static int? StartIn(StateGraph graph, bool[] inside, List<int[]> classes)
    {
        if (classes.FindAll(states => inside[states[0]]) is [var first, .. var further])
            return further.Count == 0 && !graph.Frontier.Any(i => inside[i]) ? first[0] : null;

        // The listing may not have followed the latest entries far, so only those of its first part must meet.
        bool[] outside = Array.ConvertAll(inside, isInside => !isInside);
        int[] entries = [.. Enumerable.Range(0, inside.Length)
            .Where(i => inside[i] && (i == 0 || graph.Graph.Reversed[i].ToArray().Any(from => outside[from])))
            .Where((i, place) => place == 0 || i < inside.Length / 4).Take(EntriesChecked)];
        return graph.CommonSuccessor(entries);
    }
}
