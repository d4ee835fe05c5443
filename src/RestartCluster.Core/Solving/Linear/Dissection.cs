using System.Runtime.CompilerServices;
using RestartCluster.Core.Solving.Graphs;
using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving.Linear;

/// <summary>
/// An order of elimination with little fill: George's nested dissection. A level of a breadth-first search separates the
/// states into two parts, which are ordered in the same way and come before it.
/// </summary>
internal sealed class Dissection
{
    /// <summary>A part this small is not worth separating.</summary>
    private const int SmallestPart = 12;

    /// <summary>A state with so many times the usual neighbours would join all levels, and so comes last.</summary>
    private const int HubFactor = 16;

    /// <summary>What a search takes for each state and move, in nanoseconds.</summary>
    private const double SearchCost = 5;

    private readonly Digraph forward, backward;
    private readonly int[] queue, marks;
    private readonly List<int> levels = [], groups = [];
    private readonly Stack<(int From, int To)> parts = [];
    private int stamp;

    private Dissection(RateMatrix moves, bool[] ends)
    {
        (forward, backward) = (moves.Graph, moves.Graph.Reversed);
        long most = HubFactor * 2 * moves.Size / moves.Count;
        var byHub =
            Enumerable.Range(0, moves.Count).Where(i => !ends[i]).ToLookup(i => forward[i].Length + backward[i].Length > most);
        Order = [.. byHub[false], .. byHub[true]];
        (queue, marks) = (new int[Order.Length], new int[moves.Count]);
        parts.Push((0, byHub[false].Count()));
        groups.AddRange([byHub[false].Count(), Order.Length]);
    }

    /// <summary>The states that are not ends.</summary>
    public int[] Order { get; }

    /// <summary>Where each group of states that are eliminated together starts, and then where the last one ends.</summary>
    public int[] Groups => [.. groups.Distinct().Order()];

    /// <summary>Null if the separators alone would cost more than the budget has.</summary>
    public static Dissection? Of(RateMatrix moves, bool[] ends, Budget budget, int largestGroup)
    {
        var dissection = new Dissection(moves, ends);
        double work = 0;
        while (dissection.parts.TryPop(out var part))
        {
            int separator = dissection.Divide(part.From, part.To);
            budget.Spend(SearchCost * (part.To - part.From) * moves.Size / moves.Count);
            work += Rows.Cost * separator * separator * separator;
            if (work > budget.Left || separator > largestGroup)
                return null;
        }

        return dissection;
    }

    // Returns the size of the separator.
    private int Divide(int from, int to)
    {
        groups.Add(from);
        if (to - from <= SmallestPart || SplitsByItself(from, to))
            return 0;

        // The last state that a search finds is far out, so the levels of a search from there are many and narrow.
        Mark(from, to);
        Search(queue[to - 1], from);
        var (best, score) = (0, double.PositiveInfinity);
        for (int level = 1; level + 2 < levels.Count; level++)
        {
            double own = (levels[level + 1] - levels[level]) / ((double)(levels[level] - from) * (to - levels[level + 1]));
            (best, score) = own < score ? (level, own) : (best, score);
        }

        if (best == 0)
            return to - from;

        int first = levels[best], end = levels[best + 1], last = to - (end - first);
        queue.AsSpan(from..first).CopyTo(Order.AsSpan(from));
        queue.AsSpan(end..to).CopyTo(Order.AsSpan(first));
        queue.AsSpan(first..end).CopyTo(Order.AsSpan(last));
        groups.Add(last);
        parts.Push((from, first));
        parts.Push((first, last));
        return end - first;
    }

    private bool SplitsByItself(int from, int to)
    {
        Mark(from, to);
        int found = Search(Order[from], from);
        if (found == to)
            return false;

        parts.Push((from, found));
        for (int i = from; found < to; i++)
        {
            if (marks[Order[i]] == stamp)
                parts.Push((found, found = Search(Order[i], found)));
        }

        queue.AsSpan(from..to).CopyTo(Order.AsSpan(from));
        return true;
    }

    private void Mark(int from, int to)
    {
        stamp++;
        foreach (int state in Order.AsSpan(from..to))
            marks[state] = stamp;
    }

    // Queues the marked states that are joined to the first one, level by level, and returns where they end.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Search(int first, int at)
    {
        int end = at + 1;
        (queue[at], marks[first]) = (first, 0);
        levels.Clear();
        for (levels.Add(at); at < end; levels.Add(at))
        {
            for (int levelEnd = end; at < levelEnd; at++)
                end = Enqueue(backward[queue[at]], Enqueue(forward[queue[at]], end));
        }

        return end;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Enqueue(ReadOnlySpan<int> states, int end)
    {
        foreach (int state in states)
        {
            if (marks[state] == stamp)
                (queue[end++], marks[state]) = (state, 0);
        }

        return end;
    }
}
