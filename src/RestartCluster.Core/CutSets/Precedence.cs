using RestartCluster.Core.Models.FaultTrees;

namespace RestartCluster.Core.CutSets;

/// <summary>The order in which dynamic gates make events fail, or want them to.</summary>
internal sealed class Precedence
{
    /// <summary>How often an order that seems wrong is tried anyway, since repairs and shared spares can make it right.</summary>
    private const double Unlikely = 0.02;

    private readonly TreeGraph graph;

    // By event: each such gate above it, with the first input that it lies under.
    private readonly Dictionary<int, int>[] ranks;

    public Precedence(TreeGraph graph)
    {
        (this.graph, ranks) = (graph, [.. graph.Events.Select(_ => new Dictionary<int, int>())]);
        foreach (int gate in graph.Nodes.Where(n => graph.Gates[n] is { IsSpare: true } or { IsPriority: true } or { Kind: GateKind.Sequence }))
        {
            foreach (var (rank, input) in graph.Inputs[gate].Index())
                Array.ForEach(graph.EventsUnder(input), e => ranks[e].TryAdd(gate, rank));
        }
    }

    /// <summary>How much less likely it is that a stage of <paramref name="later"/> ends while the other has yet to fail.</summary>
    /// <param name="ordered">The priority gates whose order the cut set needs.</param>
    public double Factor(int earlier, int later, bool isLastStage, List<int> ordered)
    {
        // A shared spare is in use as soon as any of its gates needs it.
        var (isOrdered, spareOf, waitsIn) = (false, 0, 0);
        foreach (var (gate, rank) in ranks[later])
        {
            bool comesFirst = ranks[earlier].GetValueOrDefault(gate, rank) < rank;
            if (graph.Gates[gate]!.IsSpare)
                (spareOf, waitsIn) = (spareOf + (rank > 0 ? 1 : 0), waitsIn + (comesFirst ? 1 : 0));
            else
                isOrdered |= comesFirst && isLastStage && (!graph.Gates[gate]!.IsPriority || ordered.Contains(gate));
        }

        return isOrdered ? Unlikely : waitsIn > 0 && waitsIn == spareOf ? Math.Clamp(graph.Events[later].Dormancy, Unlikely, 1) : 1;
    }
}
