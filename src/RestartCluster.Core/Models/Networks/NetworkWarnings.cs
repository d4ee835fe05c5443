using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Networks;

/// <summary>Where heavy tails can make a narrow interval wrong, with nothing in the run to show it.</summary>
internal static class NetworkWarnings
{
    public static IEnumerable<string> Of(Network network, Observation observation, Expr? importance)
    {
        foreach (var node in network.Nodes.Where(_ => observation.AveragesTimes))
        {
            if (node.Service.IsWild || node.Arrivals?.Variability == double.PositiveInfinity)
            {
                yield return $"The times at {node.Name} are so heavy-tailed that averages settle too slowly for an interval, "
                    + "and the truth may lie outside it. Compare runs of very different lengths, or ask a 'reach' question.";
            }
        }

        // Crude simulation favours no way to the event over another.
        if (importance is null || !network.Nodes.Any(node => node.Service.IsHeavyTailed))
            yield break;
        var own = new NetworkImportance(network, observation.Event);
        foreach (var node in own.NodesWithLongServices())
        {
            bool canBeFollowed = node.Servers == 1 && observation.Event.VariableNames().Contains(node.Name);
            if (canBeFollowed && own.Suggestions().Contains(importance))
                continue;
            yield return $"The service at {node.Name} is heavy-tailed, and one very long service may be the way to the event. "
                + "Splitting can miss that way, so the estimate may be too low. "
                + (canBeFollowed ? "Leave 'importance' to the pilots." : "Check a less rare event against crude simulation.");
        }
    }
}
