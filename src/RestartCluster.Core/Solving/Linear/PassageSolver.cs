using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving.Linear;

/// <summary>Finds what a path earns until it ends, by elimination or by iteration, whichever gets there first.</summary>
internal static class PassageSolver
{
    /// <summary>An elimination that costs no more than this, in nanoseconds, is preferred for its digits.</summary>
    private const double SlightCost = 5e7;

    /// <summary>Finding an order of elimination costs about so many sweeps, so those are tried first on a large chain.</summary>
    private const int SweepsPerOrder = 100;

    /// <summary>How much slower elimination is with <see cref="Wide"/> numbers.</summary>
    private const int WideFactor = 12;

    /// <summary>Every path must end. The bounds are wider than asked if the budget runs out.</summary>
    /// <param name="earnings">For each visit to a state, an end included.</param>
    /// <param name="mayLinger">False if paths end in a state that they would visit often.</param>
    public static Enclosure[] Solve(Passage passage, Earnings earnings, Budget budget, bool mayLinger = true)
    {
        Enclosure[] bounds = [.. earnings.Kinds.Select(_ => Enclosure.Unknown)];
        using var rounds = Iteration.Bounds(passage, earnings, budget, mayLinger).GetEnumerator();
        double orderCost = SweepsPerOrder * Visits.SweepCost * passage.Moves.Size;
        if (orderCost > SlightCost && Iterate(orderCost))
            return bounds;

        if (FrontTree.Of(passage.Moves, passage.Ends, passage.Start, budget) is { } tree)
        {
            if (tree.Cost > SlightCost && Iterate(Math.Min(tree.Cost / 4, (budget.Left - tree.Cost) / 2)))
                return bounds;

            // A reward that no state has is zero, whatever may have underflowed.
            bounds = [.. Eliminate<Narrow>(tree, tree.Cost)
                .Zip(earnings.Kinds, (total, kind) => kind.AsSpan().ContainsAnyExcept(0) ? total : default)];
            bool isOfUse =
                earnings.AreMetBy(bounds) && (tree.Cost > SlightCost || (earnings with { Precision = 1e-9 }).AreMetBy(bounds));
            if (!isOfUse && WideFactor * tree.Cost < budget.Left)
                return Eliminate<Wide>(tree, WideFactor * tree.Cost);
            if (earnings.AreMetBy(bounds))
                return bounds;
        }

        Iterate(budget.Left);
        return bounds;

        bool Iterate(double cost)
        {
            for (double until = Math.Max(0, budget.Left - cost); budget.Left > until && rounds.MoveNext();)
            {
                budget.Spend(passage.Moves.Count);
                if (earnings.AreMetBy(bounds = rounds.Current))
                    return true;
            }

            return false;
        }

        Enclosure[] Eliminate<T>(FrontTree fronts, double cost)
            where T : struct, IMagnitude<T>
        {
            budget.Spend(cost);
            return new Elimination<T>(fronts, earnings.Kinds, passage.Start, budget).FromStart();
        }
    }
}
