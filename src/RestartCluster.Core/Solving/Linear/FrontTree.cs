using System.Runtime.CompilerServices;
using RestartCluster.Core.Solving.Graphs;
using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving.Linear;

/// <summary>States that are eliminated together, by their places in the order.</summary>
/// <param name="Border">The later places that they are joined to by then, ascending.</param>
internal sealed record Front(int First, int Count, int[] Border)
{
    public int Size => Count + Border.Length;

    /// <summary>The fronts whose borders begin in this one.</summary>
    public List<int> Children { get; init; } = [];

    public int PlaceOf(int row) => row < Count ? First + row : Border[row - Count];
}

/// <summary>
/// The shape of a multifrontal elimination, which tells its cost beforehand. The last front is an extra place, whose moves
/// are the ways in which a path starts.
/// </summary>
internal sealed class FrontTree
{
    /// <summary>A front and what it hands on then take about 600 MB.</summary>
    private const int LargestFront = 6000;

    /// <summary>
    /// In nanoseconds: what an entry of a front takes to fill and to hand on, and what a front takes by itself.
    /// </summary>
    private const double EntryCost = 3, FrontCost = 1000;

    private FrontTree(RateMatrix moves, int[] order)
    {
        (Moves, Order, Places) = (moves, order, new int[moves.Count]);
        Array.Fill(Places, -1);
        for (int place = 0; place < order.Length; place++)
            Places[order[place]] = place;
    }

    public RateMatrix Moves { get; }

    public int[] Order { get; }

    /// <summary>Each state's place in the order; -1 for an end.</summary>
    public int[] Places { get; }

    public List<Front> Fronts { get; } = [];

    /// <summary>Of an elimination in doubles.</summary>
    public double Cost { get; private set; }

    /// <summary>The entries in the rows of all states, when each is eliminated.</summary>
    public double Fill { get; private set; }

    /// <summary>Null if elimination would cost more than the budget has, or take too much memory.</summary>
    /// <param name="start">Above zero in the states where a path may start.</param>
    public static FrontTree? Of(RateMatrix moves, bool[] ends, double[] start, Budget budget) =>
        Dissection.Of(moves, ends, budget, LargestFront) is { } dissection && new FrontTree(moves, dissection.Order) is var tree
        && tree.TryBuild([.. dissection.Groups, dissection.Order.Length + 1], start, budget)
            ? tree
            : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryBuild(int[] groups, double[] start, Budget budget)
    {
        var (children, seenBy, border) = (new List<int>?[groups.Length], new int[Order.Length + 1], new List<int>());
        for (int group = 0; group + 1 < groups.Length; group++)
        {
            var (first, end) = (groups[group], groups[group + 1]);
            border.Clear();
            foreach (int state in Order.AsSpan(first..Math.Min(end, Order.Length)))
            {
                foreach (int other in Moves.Graph[state])
                    Join(Places[other]);
                foreach (int other in Moves.Graph.Reversed[state])
                    Join(Places[other]);
                Join(start[state] > 0 ? Order.Length : -1);
            }

            foreach (int child in children[group] ??= [])
            {
                foreach (int place in Fronts[child].Border)
                    Join(place);
            }

            border.Sort();
            Fronts.Add(new(first, end - first, [.. border]) { Children = children[group]! });
            if (border.Count > 0)
                (children[Array.BinarySearch(groups, border[0]) is var at && at >= 0 ? at : ~at - 1] ??= []).Add(group);

            double size = Fronts[^1].Size;
            Cost += FrontCost + (EntryCost * size * size) + (Rows.Cost * (Ieee.Pow(size, 3) - Ieee.Pow(border.Count, 3)) / 3);
            Fill += size * (end - first);
            if (size > LargestFront || Cost > budget.Left)
                return false;

            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            void Join(int place)
            {
                if (place >= end && seenBy[place] != end)
                {
                    seenBy[place] = end;
                    border.Add(place);
                }
            }
        }

        return true;
    }
}
