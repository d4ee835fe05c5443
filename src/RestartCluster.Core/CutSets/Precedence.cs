using RestartCluster.Core.Models.FaultTrees;

namespace RestartCluster.Core.CutSets;

/// <summary>What the dynamic gates say of two events alone. <see cref="PartialFailure"/> judges a whole order.</summary>
internal sealed class Precedence
{
    /// <summary>How often an order that seems wrong is tried anyway, since repairs and shared spares can make it right.</summary>
    public const double Unlikely = 0.02;

    private readonly TreeGraph graph;

    // By event: each such gate that it can fail an input of, with the first and the last such input.
    private readonly Dictionary<int, (int First, int Last)>[] ranks;

    public Precedence(TreeGraph graph)
    {
        (this.graph, ranks) = (graph, [.. graph.Events.Select(_ => new Dictionary<int, (int, int)>())]);
        foreach (int gate in graph.Nodes.Where(
            n => graph.Gates[n] is { IsSpare: true } or { IsPriority: true } or { Kind: GateKind.Sequence }))
        {
            foreach (var (rank, input) in graph.Inputs[gate].Index())
            {
                bool[] isCause = graph.Marked([input], graph.Causes);
                foreach (var own in ranks.Where((_, e) => isCause[e]))
                    own[gate] = (own.TryGetValue(gate, out var known) ? known.First : rank, rank);
            }
        }
    }

    /// <summary>Whether any gate cares in which order the event fails.</summary>
    public bool Orders(int e) => ranks[e].Count > 0;

    /// <summary>How much less likely it is that <paramref name="later"/> fails while the other has yet to.</summary>
    /// <param name="ordered">The priority gates whose order the cut set needs.</param>
    public double Factor(int earlier, int later, List<int> ordered)
    {
        // A shared spare is in use as soon as any of its gates needs it.
        var (isOrdered, spareOf, waitsIn) = (false, 0, 0);
        foreach (var (gate, (rank, last)) in ranks[later])
        {
            var other = ranks[earlier].GetValueOrDefault(gate, (First: rank, Last: last));
            if (graph.Gates[gate]!.IsSpare)
                (spareOf, waitsIn) = (spareOf + (rank > 0 ? 1 : 0), waitsIn + (other.First < rank ? 1 : 0));
            else
                isOrdered |= other.Last < last && (!graph.Gates[gate]!.IsPriority || ordered.Contains(gate));
        }

        return isOrdered ? Unlikely : waitsIn > 0 && waitsIn == spareOf ? Math.Clamp(graph.Events[later].Dormancy, Unlikely, 1)
            : 1;
    }
}
