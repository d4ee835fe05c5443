using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>
/// Which nodes can be dormant. A node is active while an active gate uses it: a spare gate uses the one input that it has
/// claimed, and any other gate all of its inputs.
/// </summary>
internal sealed class SpareModules
{
    private readonly TreeGraph graph;
    private readonly bool[] isAlwaysActive;

    public SpareModules(TreeGraph graph)
    {
        this.graph = graph;
        Claimants = [.. graph.Parents.Select(parents => Array.FindAll(parents, parent => graph.Gates[parent]!.IsSpare))];

        // A gate that only serves as a trigger or a restriction does not wake the parts of the tree that it looks at.
        bool[] inTree = graph.Marked([graph.Top], node => graph.Inputs[node]);
        Users = [.. graph.Nodes.Select(
            node => node == graph.Top ? [] : Array.FindAll(graph.Parents[node], parent => inTree[parent] == inTree[node]))];
        isAlwaysActive = new bool[inTree.Length];
        foreach (int node in graph.Nodes.Reverse())
            isAlwaysActive[node] = Users[node].Length == 0 || Users[node].Any(user => isAlwaysActive[user] && !IsSpareOf(user, node));
        MayBeDormant = [.. graph.Nodes.Reverse().Where(node => !isAlwaysActive[node])];
    }

    /// <summary>By node: the spare gates that have it as an input.</summary>
    public int[][] Claimants { get; }

    /// <summary>By node: the gates that can make it active.</summary>
    public int[][] Users { get; }

    /// <summary>From the top down.</summary>
    public int[] MayBeDormant { get; }

    /// <summary>A spare gate within a spare, on whose meaning tools differ.</summary>
    public string? Nested => MayBeDormant.Where(node => graph.Gates[node]?.IsSpare == true).Select(n => graph.Names[n]).FirstOrDefault();

    /// <exception cref="Validation.InvalidExperimentException">It is left out, and the spare gates do not tell.</exception>
    public double Dormancy(int node, BasicEvent basic)
    {
        if (isAlwaysActive[node] || basic.Life is null)
            return 1;
        if (basic.Dormancy is { } given)
            return given;
        bool[] above = graph.Marked([node], lower => Users[lower]);
        Gate[] gates = [.. graph.Nodes.Where(gate => above[gate] && graph.Inputs[gate].Any(i => above[i] && IsSpareOf(gate, i)))
            .Select(gate => graph.Gates[gate]!)];
        var unclear = gates.FirstOrDefault(gate => gate.Kind == GateKind.Spare || gate.Kind != gates[0].Kind);
        Require(
            unclear is null, basic.Place,
            $"the dormancy of '{basic.Name}' is ambiguous: as a spare of '{unclear?.Name}' some tools take it as 0 and some as 1. "
            + "Give it ('dorm' in a Galileo file): 0 for a cold spare, 1 for a hot one");
        return gates[0].Kind == GateKind.ColdSpare ? 0 : 1;
    }

    private bool IsSpareOf(int gate, int node) => graph.Gates[gate]!.IsSpare && graph.Inputs[gate][0] != node;
}
