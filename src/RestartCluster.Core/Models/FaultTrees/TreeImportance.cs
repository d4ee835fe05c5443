using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>
/// The importance of a state for splitting: ln of the chance that a node fails from it, over that from the start. Gates take
/// their inputs as independent, and each is evaluated once.
/// </summary>
internal sealed class TreeImportance
{
    /// <summary>An event that is this likely to be down needs no help.</summary>
    private const double Likely = 0.5;

    private const double Least = -10;

    private readonly TreeGraph graph;
    private readonly int target;
    private readonly double[] usual, chances, counts;
    private readonly double atStart;

    /// <param name="within">The time by which the node must fail, if there is one.</param>
    public TreeImportance(TreeGraph graph, int target, double? within)
    {
        (this.graph, this.target) = (graph, target);
        (chances, counts) = (new double[graph.Names.Length], new double[1 + graph.Inputs.Max(inputs => inputs.Length)]);
        usual = [.. graph.Events.Select((node, e) => node.Source.Life is not { } life ? 0 : Math.Min(
            Math.Min(Likely, TreeTimes.Stay(graph, e) / life.Mean),
            Math.Max(Hazards.Chance(life.Hazard(within ?? double.MaxValue)), life is Deterministic ? Likely : 0)))];
        atStart = Ieee.Log(Math.Max(Chance(new(graph), isBeforeStart: true), double.Epsilon));
    }

    public double Of(TreeState state) => Math.Max(Least, Ieee.Log(Chance(state, isBeforeStart: false)) - atStart);

    private double Chance(TreeState state, bool isBeforeStart)
    {
        // A trigger may come after its dependent, which a second pass then sees.
        Array.Clear(chances);
        for (int pass = graph.Links.Length > 0 ? 2 : 1; pass > 0; pass--)
        {
            for (int node = 0; node < chances.Length; node++)
            {
                double chance = state.IsDown(node) ? 1 : graph.Gates[node] is { } gate ? OfGate(state, node, gate)
                    : (isBeforeStart ? graph.Events[node].Source.Probability : 0) + (usual[node] == 0 ? 0
                    : Ieee.Pow(usual[node], 1 - ((double)state.Stage(node) / graph.Events[node].Stages.Length)));
                foreach (var link in graph.LinksInto[node])
                    chance += state.HasMissed(link.Dependency) ? 0
                        : chances[link.Trigger] * graph.Dependencies[link.Dependency].Probability;
                chances[node] = Math.Min(chance, 1);
            }
        }

        return chances[target];
    }

    // counts[k] is the chance that at least k of the inputs so far fail.
    private double OfGate(TreeState state, int node, Gate gate)
    {
        var inputs = graph.Inputs[node].AsSpan(0, gate.Kind == GateKind.PriorityOr ? 1 : gate.Inputs.Length);
        Array.Clear(counts, 1, gate.Needs);
        counts[0] = 1;
        for (int i = 0; i < inputs.Length; i++)
        {
            bool isTaken = gate.IsSpare && state.Owner(inputs[i]) is not 0 and var owner && owner != node;
            double chance = isTaken ? 1 : chances[inputs[i]];
            for (int k = Math.Min(i + 1, gate.Needs); k >= Math.Max(1, gate.Needs - (inputs.Length - 1 - i)); k--)
                counts[k] += chance * (counts[k - 1] - counts[k]);
        }

        return counts[gate.Needs];
    }
}
