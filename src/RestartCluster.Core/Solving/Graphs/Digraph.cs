using System.Runtime.CompilerServices;

namespace RestartCluster.Core.Solving.Graphs;

/// <summary>A directed graph, as the successors of each node.</summary>
internal sealed class Digraph(int[] starts, int[] successors)
{
    private Digraph? reversed;

    public Digraph(IReadOnlyList<int[]> rows)
        : this(StartsOf(rows), [.. rows.SelectMany(row => row)])
    {
    }

    public int Count => starts.Length - 1;

    public Digraph Reversed => reversed ??= Reverse();

    public ReadOnlySpan<int> this[int node]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => successors.AsSpan(starts[node], starts[node + 1] - starts[node]);
    }

    /// <summary>For each node, whether a path leads to it from one of the sources.</summary>
    /// <param name="ends">Nodes that no path goes on from.</param>
    public bool[] ReachedFrom(IEnumerable<int> sources, bool[]? ends = null)
    {
        var seen = new bool[Count];
        Visit(sources, seen, ends);
        return seen;
    }

    /// <summary>For each node, whether a path leads from it to one of the targets.</summary>
    /// <param name="ends">Nodes that no path goes on from.</param>
    public bool[] Reaching(IEnumerable<int> targets, bool[]? ends = null)
    {
        int[] goals = [.. targets];
        bool[] seen = ends is null ? new bool[Count] : [.. ends], reaching = new bool[Count];
        Array.ForEach(goals, goal => seen[goal] = false);
        Reversed.Visit(goals, seen).ForEach(node => reaching[node] = true);
        return reaching;
    }

    /// <summary>The strongly connected components that no edge leaves, each in ascending order.</summary>
    public List<int[]> BottomComponents()
    {
        // Of searches made in turn on the reversed graph, the last one starts in a bottom component. Once all that leads
        // there is set aside, the same holds for the latest start that is left.
        var seen = new bool[Count];
        int[] firsts = [.. Enumerable.Range(0, Count).Where(node => !seen[node] && Reversed.Visit([node], seen).Count > 0)];
        var (setAside, placed) = (new bool[Count], new bool[Count]);
        var components = new List<int[]>();
        foreach (int start in Enumerable.Reverse(firsts))
        {
            if (Reversed.Visit([start], setAside).Count > 0)
                components.Add([.. Visit([start], placed).Order()]);
        }

        return components;
    }

    private static int[] StartsOf(IReadOnlyList<int[]> rows)
    {
        int passed = 0;
        return [0, .. rows.Select(row => passed += row.Length)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Digraph Reverse()
    {
        int[] firsts = new int[Count + 1], predecessors = new int[starts[^1]];
        foreach (int to in successors.AsSpan(0, starts[^1]))
            firsts[to]++;
        for (int node = 0; node < Count; node++)
            firsts[node + 1] += firsts[node];
        for (int from = 0; from < Count; from++)
        {
            foreach (int to in this[from])
                predecessors[--firsts[to]] = from;
        }

        return new(firsts, predecessors);
    }

    // Marks and returns the nodes not yet seen to which a path leads from a source.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<int> Visit(IEnumerable<int> sources, bool[] seen, bool[]? ends = null)
    {
        List<int> found = [.. sources.Where(source => !seen[source] && (seen[source] = true))];
        for (int i = 0; i < found.Count; i++)
        {
            foreach (int next in ends is not null && ends[found[i]] ? [] : this[found[i]])
            {
                if (!seen[next])
                    found.Add(next);
                seen[next] = true;
            }
        }

        return found;
    }
}
