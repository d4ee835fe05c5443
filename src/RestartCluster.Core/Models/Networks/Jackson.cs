namespace RestartCluster.Core.Models.Networks;

/// <summary>
/// The importance function for a long queue at one node of a Jackson network (2009 paper, eq. 4). The paper stops at nodes
/// two steps from the target; the same two factors are taken here along the shortest routes from any distance.
/// </summary>
internal sealed class Jackson
{
    private readonly Traffic traffic;
    private readonly int target;

    // The nodes by the length of their shortest route to the target, which is alone in the first layer.
    private readonly List<int[]> layers = [];

    private Jackson(Traffic traffic, int target)
    {
        (this.traffic, this.target) = (traffic, target);
        var left = Enumerable.Range(0, traffic.Outside.Count).Where(i => i != target).ToList();
        for (int[] layer = [target]; layer.Length > 0; left.RemoveAll(layer.Contains))
        {
            layers.Add(layer);
            layer = [.. left.Where(from => layers[^1].Any(to => traffic.Routing[from, to] > 0))];
        }
    }

    /// <summary>What a customer at each node is worth, from 0 to 1, in customers at the target.</summary>
    public static double[] Coefficients(Traffic traffic, int target)
    {
        var coefficients = new double[traffic.Outside.Count];
        coefficients[target] = 1;

        // A target that is overloaded or never fed owes nothing to the queues before it.
        double load = traffic.Loads[target];
        if (load is <= 0 or >= 1 - 1e-9)
            return coefficients;

        var jackson = new Jackson(traffic, target);
        foreach (var (distance, layer) in jackson.layers.Index().Skip(1))
        {
            foreach (int node in layer)
            {
                double share = Ieee.Log(jackson.LoadRatio(node, distance)) / -Ieee.Log(load);
                coefficients[node] = Math.Min(1, jackson.Alpha(node) * share);
            }
        }

        return coefficients;
    }

    // ρ* / ρ: how much the target's load grows while the node is busy. Each node on the way passes on what it has room for.
    private double LoadRatio(int node, int distance)
    {
        var surplus = new double[traffic.Outside.Count];
        surplus[node] = Spare(node);
        for (int d = distance - 1; d >= 0; d--)
        {
            foreach (int to in layers[d])
            {
                double offered = layers[d + 1].Sum(from => surplus[from] * traffic.Routing[from, to]);
                surplus[to] = to == target ? offered : Math.Min(offered, Spare(to));
            }
        }

        return 1 + (surplus[target] / traffic.Inflows[target]);
    }

    private double Spare(int node) => Math.Max(0, traffic.Capacities[node] - traffic.Inflows[node]);

    // α: one plus the outside flow that reaches the target without the node, over what the node sends it while busy.
    private double Alpha(int node)
    {
        double bypassing = Reaching(without: node).Zip(traffic.Outside, (chance, rate) => chance * rate).Sum();
        return 1 + (bypassing / (traffic.Capacities[node] * Reaching(without: -1)[node]));
    }

    // For each node, the probability that its customer takes a shortest route to the target.
    private double[] Reaching(int without)
    {
        var chances = new double[traffic.Outside.Count];
        chances[target] = 1;
        for (int d = 1; d < layers.Count; d++)
        {
            foreach (int from in layers[d].Where(from => from != without))
                chances[from] = layers[d - 1].Sum(to => traffic.Routing[from, to] * chances[to]);
        }

        return chances;
    }
}
