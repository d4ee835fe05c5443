using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Services.Decay;

namespace RestartCluster.Core.Models.Services;

/// <summary>Where heavy tails can make a narrow interval wrong, with nothing in the run to show it.</summary>
internal static class ServiceWarnings
{
    private const string Missed = "Splitting can miss that way, so the estimate may be too low. ";
    private const string Check = "Check a less rare event against crude simulation.";

    public static IEnumerable<string> Of(ServiceNetwork network, Observation observation, Expr? importance)
    {
        foreach (var node in network.Nodes.Where(node => observation.AveragesTimes && IsWild(node)))
        {
            yield return $"The times at {node.Name} are so heavy-tailed that averages settle too slowly for an interval, "
                + "and the truth may lie outside it. Compare runs of very different lengths.";
        }

        // Crude simulation favours no way to the event over another.
        if (importance is null || !network.Laws.Any(law => law.IsHeavyTailed))
            yield break;
        bool isOwn = network.SuggestImportance(observation.Event).Contains(importance);
        foreach (var node in network.Nodes.Where(node => node.Breakdowns?.Repair.IsHeavyTailed == true))
        {
            yield return $"The repairs at {node.Name} are heavy-tailed, and one very long one may be the way to the event. "
                + Missed + Check;
        }

        foreach (var (node, canBeFollowed) in LongServices(network, observation).Where(way => !(way.CanBeFollowed && isOwn)))
        {
            yield return $"The service at {node.Name} is heavy-tailed, and one very long service may be the way to the event. "
                + Missed + (canBeFollowed ? "Leave 'importance' to the pilots." : Check);
        }
    }

    private static bool IsWild(ServiceNode node) => node.Breakdowns?.Repair.IsWild == true || node.ByClass.Any(treatment =>
        treatment.Service?.IsWild == true || treatment.Arrivals is Renewal { Gaps.Variability: double.PositiveInfinity });

    private static IEnumerable<(ServiceNode Node, bool CanBeFollowed)> LongServices(
        ServiceNetwork network, Observation observation)
    {
        if (network.Watch is not { Tagging: { } tagging })
        {
            return new QueueImportance(network).NodesWithLongServices(observation.Event).Select(node =>
                (node, node.Servers == 1 && observation.Event.VariableNames().Any(name => name.Split('.')[0] == node.Name)));
        }

        // Among several servers a long service delays its own customer most, but a long wait takes several at once.
        return
            from own in DelayImportance.Decays(network, tagging.CountsOnlyWaiting)
            from node in own.Visited.Select(i => network.Nodes[i])
            from law in node.ByClass.Select(treatment => treatment.Service).OfType<Law>()
            where law.IsHeavyTailed && law.Hazard(tagging.Longest) < (1.3 * own.Slowest * tagging.Longest) + 5
            group node by node into same
            select (same.Key, same.Key is { HasQueue: false } or { Servers: 1 } || !tagging.CountsOnlyWaiting);
    }
}
