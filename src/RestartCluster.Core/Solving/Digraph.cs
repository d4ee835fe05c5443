namespace RestartCluster.Core.Solving;

/// <summary>A directed graph, as the successors of each node.</summary>
internal sealed class Digraph(IReadOnlyList<int[]> successors)
{
    private readonly Lazy<Digraph> reversed = new(() => Reverse(successors));

    public int Count => successors.Count;

    public int[] this[int node] => successors[node];

    /// <summary>For each node, whether a path leads to it from one of the sources.</summary>
    public bool[] ReachedFrom(IEnumerable<int> sources)
    {
        var seen = new bool[Count];
        foreach (int source in sources)
            Visit(source, seen);
        return seen;
    }

    /// <summary>For each node, whether a path leads from it to one of the targets.</summary>
    public bool[] Reaching(IEnumerable<int> targets) => reversed.Value.ReachedFrom(targets);

    /// <summary>The strongly connected components that no edge leaves, each in ascending order.</summary>
    public List<int[]> BottomComponents()
    {
        // Of searches made in turn on the reversed graph, the last one starts in a bottom component. Once all that leads
        // there is set aside, the same holds for the latest start that is left.
        var seen = new bool[Count];
        int[] starts = [.. Enumerable.Range(0, Count).Where(node => reversed.Value.Visit(node, seen).Count > 0)];
        var (setAside, placed) = (new bool[Count], new bool[Count]);
        var components = new List<int[]>();
        foreach (int start in Enumerable.Reverse(starts))
        {
            if (reversed.Value.Visit(start, setAside).Count > 0)
                components.Add([.. Visit(start, placed).Order()]);
        }

        return components;
    }

    private static Digraph Reverse(IReadOnlyList<int[]> successors)
    {
        var left = new int[successors.Count];
        foreach (int to in successors.SelectMany(row => row))
            left[to]++;
        int[][] predecessors = [.. left.Select(count => new int[count])];
        for (int from = 0; from < successors.Count; from++)
        {
            foreach (int to in successors[from])
                predecessors[to][--left[to]] = from;
        }

        return new(predecessors);
    }

    // Marks and returns the nodes not yet seen to which a path leads from the start.
    private List<int> Visit(int start, bool[] seen)
    {
        List<int> found = seen[start] ? [] : [start];
        seen[start] = true;
        for (int i = 0; i < found.Count; i++)
        {
            foreach (int next in successors[found[i]])
            {
                if (!seen[next])
                    found.Add(next);
                seen[next] = true;
            }
        }

        return found;
    }
}
