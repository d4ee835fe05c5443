using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.CutSets;

/// <summary>
/// The trees on which a likely way to fail needs a rare failure that is in no cut set at the end. Forcing would almost never
/// take that way, and its interval would not show that.
/// </summary>
internal static class ForcingLimits
{
    /// <summary>A spare with a lower dormancy fails mostly while in use.</summary>
    private const double Cold = 0.1;

    /// <summary>The share of the answer that may lie on such ways.</summary>
    private const double Negligible = 1e-3;

    /// <summary>Why failures cannot be forced, or null.</summary>
    public static string? Objection(TreeGraph graph, TreeTarget target) =>
        graph.Events.Select(node => OfEvent(graph, node, target))
            .Concat(graph.Links.Select(link => OfLink(graph, link)))
            .Concat(graph.Nodes.Select(node => OfGate(graph, node, target)))
            .Append(target.Kind == TreeQuestion.MeanTime ? TreeTimes.WhyUnsettled(graph, startsAged: false) : null)
            .FirstOrDefault(objection => objection is not null);

    private static string? OfEvent(TreeGraph graph, EventNode node, TreeTarget target) => node switch
    {
        { Source.Life: Deterministic } => $"'{node.Source.Name}' has a fixed life",
        { IsRenewable: true, Source.Probability: > 0 } => $"'{node.Source.Name}' may be failed from the start and is repaired",
        { IsRenewable: true } when target is { Kind: TreeQuestion.Unreliability, Within: double.PositiveInfinity } =>
            "repairs go on for ever, and the unreliability has no time",
        _ when target.Kind == TreeQuestion.MeanTime && node.MayFail
            && double.IsInfinity(TreeTimes.Stay(graph, Array.IndexOf(graph.Events, node))) =>
            $"'{node.Source.Name}' is never repaired, so the system has no constant rate of failure",
        _ => null,
    };

    private static string? OfLink(TreeGraph graph, Link link) =>
        graph.Restrictions.Length > 0 && graph.Marked(graph.Restrictions, node => graph.Inputs[node])[link.Dependent]
            ? $"a seq or mutex can forbid the dependent failure of '{graph.Names[link.Dependent]}'"
        : graph.Spares.MayBeDormant.Length > 0 && graph.EventsUnder(link.Trigger).Any(e => graph.Events[e].Dormancy < Cold)
            && graph.Spares.MayBeDormant.Contains(link.Trigger)
            ? $"the trigger '{graph.Names[link.Trigger]}' is a cold spare"
        : null;

    private static string? OfGate(TreeGraph graph, int node, TreeTarget target)
    {
        int[] inputs = graph.Inputs[node];
        if (graph.Gates[node] is { Kind: GateKind.Sequence } && inputs.SkipLast(1).Any(input => graph.MayRecover[input]))
            return $"the inputs of the seq '{graph.Names[node]}' are repaired";
        if (graph.Gates[node]?.IsPriority == true && graph.Crew is not null && RepairsDiffer(graph, target))
            return $"the inputs of '{graph.Names[node]}' can keep their order while they wait behind a far slower repair";
        if (graph.Gates[node]?.IsSpare != true || !graph.HasRenewal)
            return null;

        // A cold spare that stays failed for long may have failed in an earlier outage of what it stands in for. If it then
        // holds a repairer, the next outage is so much longer that even a rare one counts.
        for (int i = 1; i < inputs.Length; i++)
        {
            foreach (int spare in graph.EventsUnder(inputs[i]).Where(e => graph.Events[e] is { Dormancy: < Cold, MayFail: true }))
            {
                double stay = Math.Min(TreeTimes.Stay(graph, spare), target.Within);
                if (graph.EventsUnder(inputs[..i]).Any(e => stay > FailureOrder.AlikeStays * TreeTimes.Stay(graph, e)
                    && (graph.Crew is not null || stay > Negligible * graph.Events[e].Source.Life?.Mean)))
                    return $"the cold spare '{graph.Names[spare]}' stays failed far longer than what it stands in for";
            }
        }

        return null;
    }

    private static bool RepairsDiffer(TreeGraph graph, TreeTarget target)
    {
        double[] repairs = [.. graph.Events.Select(node => node.Repair?.Law.Mean).OfType<double>()];
        return Math.Min(repairs.Max(), target.Within) > FailureOrder.AlikeStays * repairs.Min();
    }
}
