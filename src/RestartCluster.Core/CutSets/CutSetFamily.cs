using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Randomness;
using static RestartCluster.Core.CutSets.DecisionDiagram;

namespace RestartCluster.Core.CutSets;

/// <summary>The minimal cut sets of a node, as a zero-suppressed diagram whose nodes come after their children.</summary>
internal sealed class CutSetFamily
{
    /// <summary>Operations on a diagram recurse once for each variable.</summary>
    private const int StackBytes = 64 << 20;

    private CutSetFamily(StructureFunction function, int family)
    {
        List<(int, int, int)> nodes = [(0, Zero, Zero), (0, One, One)];
        Dictionary<int, int> copied = new() { [Zero] = Zero, [One] = One };
        (Root, Nodes, Variables) = (Copy(family), [.. nodes], [.. function.Variables]);

        int Copy(int node)
        {
            if (copied.TryGetValue(node, out int copy))
                return copy;
            var (variable, low, high) = function.Diagram[node];
            nodes.Add((variable, Copy(low), Copy(high)));
            return copied[node] = nodes.Count - 1;
        }
    }

    public CutVariable[] Variables { get; }

    /// <summary>The sets of Low lack the variable, and those of High have it.</summary>
    public (int Variable, int Low, int High)[] Nodes { get; }

    public int Root { get; }

    /// <summary>Null if the diagram is too large.</summary>
    public static CutSetFamily? Of(TreeGraph graph, int target)
    {
        CutSetFamily? family = null;
        var thread = new Thread(Build, StackBytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        return family;

        void Build()
        {
            var function = new StructureFunction(graph);
            int minimal = function.CutSets(target);
            family = function.Diagram.IsFull ? null : new(function, minimal);
        }
    }
}

/// <summary>The cut sets all of whose members hold in a state. Each thread has its own.</summary>
internal sealed class SetsInState(CutSetFamily family, TreeGraph graph)
{
    private readonly bool[] holds = new bool[family.Variables.Length];
    private readonly (long Look, double Count)[] counted = new (long, double)[family.Nodes.Length];
    private long look;

    public bool Holds(int variable) => holds[variable];

    public void Read(TreeState state)
    {
        for (int v = 0; v < holds.Length; v++)
            holds[v] = family.Variables[v].HoldsIn(state, graph);
    }

    /// <param name="with">A variable that holds and that they must have, or -1.</param>
    public double Count(int with = -1)
    {
        double others = 0;
        if (with >= 0)
        {
            (holds[with], look) = (false, look + 1);
            (others, holds[with]) = (Below(family.Root), true);
        }

        look++;
        return Below(family.Root) - others;
    }

    /// <summary>Picks one of them evenly. It is empty if there is none.</summary>
    public void Draw(List<int> set, ref ScalarRandom random)
    {
        set.Clear();
        for (int node = Count() > 0 ? family.Root : Zero; node > One;)
        {
            var (variable, low, high) = family.Nodes[node];
            bool takes = holds[variable] && random.Uniform() * (Below(low) + Below(high)) < Below(high);
            node = takes ? high : low;
            if (takes)
                set.Add(variable);
        }
    }

    /// <summary>Shows each of them in turn.</summary>
    public void Visit(Action<List<int>> visit)
    {
        List<int> set = [];
        Count();
        From(family.Root);

        void From(int node)
        {
            for (; node > One && Below(node) > 0; node = family.Nodes[node].Low)
            {
                if (!holds[family.Nodes[node].Variable])
                    continue;
                set.Add(family.Nodes[node].Variable);
                From(family.Nodes[node].High);
                set.RemoveAt(set.Count - 1);
            }

            if (node == One)
                visit(set);
        }
    }

    private double Below(int node)
    {
        while (node > One && !holds[family.Nodes[node].Variable])
            node = family.Nodes[node].Low;
        if (node > One && counted[node].Look != look)
            counted[node] = (look, Below(family.Nodes[node].Low) + Below(family.Nodes[node].High));
        return node > One ? counted[node].Count : node;
    }
}
