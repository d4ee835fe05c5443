using RestartCluster.Core.Models.FaultTrees;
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
