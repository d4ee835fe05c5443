using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.FaultTrees;

/// <summary>
/// Looks for a state that a tree can come to, and in which a node can no longer fail. It lets the events fail in various orders,
/// whatever their rates, so it finds states that no simulation would.
/// </summary>
internal static class FailSafeSearch
{
    private const int Orders = 32;

    /// <summary>The state as a clause, or null if none was found.</summary>
    public static string? Find(TreeGraph graph, int target)
    {
        // The first order breaks as many priority gates as it can, and nothing happens by chance.
        var breaking = graph.EventsUnder(
            [.. graph.Nodes.Where(node => graph.Gates[node]?.IsPriority == true).Select(gate => graph.Inputs[gate][^1])]);
        bool hasChoices = graph.Gates.Any(gate => gate is { IsPriority: true } or { Restricts: true });
        var random = new ScalarRandom(0);
        for (int attempt = 0; attempt < (hasChoices ? Orders : 1); attempt++)
        {
            int[] order = [.. Enumerable.Range(0, graph.Events.Length).OrderBy(_ => random.Bits())];
            var (state, tosses) = (new TreeState(graph), attempt >= Orders / 2);
            Toss toss = (_, _) => tosses && random.Uniform() < 0.5;
            foreach (int e in order.Where(e => graph.Events[e].Source.Probability is var p && (p == 1 || (p > 0 && toss(e, p)))))
                state.FailFromStart(e);
            state.Settle(toss);
            if (!CanFail(graph, state, target))
                return $"'{graph.Names[target]}' may be unable to fail from the start";
            order = attempt == 0 ? [.. breaking.Union(order)] : order;
            while (!state.IsDown(target) && order.Where(e => state.Speed(e) > 0).ToArray() is [_, ..] next)
            {
                foreach (int e in next)
                {
                    while (!state.IsDown(target) && state.Speed(e) > 0)
                    {
                        state.Advance(e);
                        state.Settle(toss);
                    }
                }
            }

            if (!state.IsDown(target) && (!graph.HasRenewal || !CanFail(graph, state, target)))
                return $"the events can fail in an order after which '{graph.Names[target]}' no longer can";
        }

        return null;
    }

    /// <summary>False only if it is sure that the node never fails from this state.</summary>
    public static bool CanFail(TreeGraph graph, TreeState state, int target)
    {
        bool[] can = [.. graph.Nodes.Select(state.IsDown)];
        for (bool hasGrown = true; hasGrown && !can[target];)
        {
            hasGrown = false;
            foreach (int node in graph.Nodes.Where(node => !can[node] && !IsExcluded(node)))
                hasGrown |= can[node] = ByItself(node) || graph.LinksInto[node].Any(CanFire);
        }

        return can[target];

        bool IsDownForGood(int node) => state.IsDown(node) && !graph.MayRecover[node];

        bool IsExcluded(int node) =>
            graph.Parents[node].Any(parent => graph.Gates[parent]!.Kind == GateKind.Mutex && graph.Inputs[parent].Any(IsDownForGood));

        bool CanFire(Link link) => can[link.Trigger] && graph.Dependencies[link.Dependency].Probability > 0
            && !(state.HasMissed(link.Dependency) && IsDownForGood(link.Trigger));

        bool ByItself(int node) => (graph.Gates[node], graph.Inputs[node]) switch
        {
            (null, _) => graph.Events[node].Stages.Length > 0,
            ({ IsSpare: true }, var inputs) => inputs.All(input => can[input] || graph.Spares.Claimants[input].Length > 1),
            ({ Kind: GateKind.PriorityOr }, var inputs) => can[inputs[0]] && !inputs.Any(IsDownForGood),
            ({ Kind: GateKind.PriorityAnd }, var inputs) when inputs.Skip(state.InOrder(node)).Any(IsDownForGood) => false,
            ({ } gate, var inputs) => inputs.Count(input => can[input]) >= gate.Needs,
        };
    }
}
