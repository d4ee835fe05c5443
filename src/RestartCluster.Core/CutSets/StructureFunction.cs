using RestartCluster.Core.Models.FaultTrees;
using static RestartCluster.Core.CutSets.DecisionDiagram;

namespace RestartCluster.Core.CutSets;

/// <summary>Builds the decision diagram of a node's failure. Variables are ordered as a depth-first walk meets them.</summary>
internal sealed class StructureFunction(TreeGraph graph)
{
    private readonly Dictionary<CutVariable, int> numbers = [];
    private readonly int[] failed = new int[graph.Names.Length];
    private readonly Dictionary<(int Gate, int Input), int> outOfReach = [];

    public DecisionDiagram Diagram { get; } = new();

    public List<CutVariable> Variables { get; } = [];

    /// <summary>The minimal cut sets, but for those that break a mutex or give one spare to two gates.</summary>
    public int CutSets(int target)
    {
        int family = Diagram.Minimal(Of(target));
        var claims = Variables.Where(variable => variable.Kind == CutKind.Claimed).GroupBy(claim => claim.Spare, Variable);

        // A mutex holds a dependent back, so a set that would fail it breaks nothing.
        var excluded = graph.Restrictions.Where(gate => graph.Gates[gate]!.Kind == GateKind.Mutex
            && graph.Marked([gate], node => graph.Inputs[node]) is var below && !graph.Links.Any(link => below[link.Dependent]))
            .Select(gate => graph.Inputs[gate].Select(input => failed[input]));
        return excluded.Concat(claims)
            .Aggregate(family, (sets, rivals) => Diagram.Without(sets, Diagram.AtLeast(2, [.. rivals])));
    }

    private int Of(int target)
    {
        // Dependencies and shared spares can form circles, so this is the least fixed point.
        List<int> order = Walk(target);
        for (bool hasGrown = true; hasGrown && !Diagram.IsFull;)
        {
            hasGrown = false;
            foreach (int node in order)
                hasGrown |= failed[node] != (failed[node] = Evaluate(node, ref hasGrown));
        }

        return failed[target];
    }

    // Each node after those that it reads, but for circles.
    private List<int> Walk(int target)
    {
        List<int> order = [];
        HashSet<int> seen = [];
        for (Stack<(int Node, bool IsDone)> open = new([(target, false)]); open.TryPop(out var top);)
        {
            if (top.IsDone)
                order.Add(top.Node);
            if (top.IsDone || !seen.Add(top.Node))
                continue;
            Own(top.Node);
            foreach (var link in graph.LinksInto[top.Node])
                Acts(link);
            open.Push((top.Node, true));
            var rivals = graph.Inputs[top.Node].SelectMany(input => Rivals(top.Node, input));
            foreach (int next in graph.Causes(top.Node).Concat(Predecessors(top.Node)).Concat(rivals).Reverse())
                open.Push((next, false));
        }

        return order;
    }

    private int Evaluate(int node, ref bool hasGrown)
    {
        int function = Own(node);
        if (graph.Gates[node] is { } gate)
        {
            int[] inputs =
                [.. graph.Inputs[node].Take(gate.Kind == GateKind.PriorityOr ? 1 : int.MaxValue).Select(i => failed[i])];
            for (int i = 0; gate.IsSpare && i < inputs.Length; i++)
            {
                // A rival holds a spare only while its own earlier inputs are out of its reach.
                int spare = graph.Inputs[node][i];
                foreach (int rival in Rivals(node, spare))
                {
                    int[] before = [.. graph.Inputs[rival].TakeWhile(input => input != spare)
                        .Select(input => outOfReach.GetValueOrDefault((rival, input))),
                        Variable(new(CutKind.Claimed, rival, spare))];
                    inputs[i] = Diagram.Or(inputs[i], Diagram.AtLeast(before.Length, before));
                }

                hasGrown |= outOfReach.GetValueOrDefault((node, spare)) != (outOfReach[(node, spare)] = inputs[i]);
            }

            function = Diagram.And(function, Diagram.AtLeast(gate.Needs, inputs));
        }

        function =
            graph.LinksInto[node].Aggregate(function, (f, link) => Diagram.Or(f, Diagram.And(Acts(link), failed[link.Trigger])));
        return Predecessors(node).Aggregate(function, (f, before) => Diagram.And(f, failed[before]));
    }

    // What an event's failure is, and what a gate's needs beside its inputs.
    private int Own(int node)
    {
        if (graph.Gates[node] is { } gate)
            return gate.Kind == GateKind.Mutex ? Zero : gate.IsPriority ? Variable(new(CutKind.InOrder, node)) : One;
        return Diagram.Or(
            graph.Events[node].Source.Probability > 0 ? Variable(new(CutKind.FromStart, node)) : Zero,
            graph.Events[node].Stages.Length > 0 ? Variable(new(CutKind.Worn, node)) : Zero);
    }

    private int Acts(Link link) => graph.Dependencies[link.Dependency].Probability switch
    {
        0 => Zero,
        1 => One,
        _ => Variable(new(CutKind.Landed, link.Dependency)),
    };

    private IEnumerable<int> Rivals(int gate, int input) =>
        graph.Gates[gate]!.IsSpare ? graph.Spares.Claimants[input].Where(other => other != gate) : [];

    // The inputs that a sequence gate puts just before the node, and that stay failed.
    private IEnumerable<int> Predecessors(int node) => graph.Parents[node]
        .Where(gate => graph.Gates[gate]!.Kind == GateKind.Sequence)
        .SelectMany(gate => graph.Inputs[gate].TakeWhile(input => input != node).TakeLast(1))
        .Where(before => !graph.MayRecover[before]);

    private int Variable(CutVariable variable)
    {
        if (numbers.TryAdd(variable, Variables.Count))
            Variables.Add(variable);
        return Diagram.Variable(numbers[variable]);
    }
}
