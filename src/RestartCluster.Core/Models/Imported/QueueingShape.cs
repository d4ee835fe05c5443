using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Models.Networks;

namespace RestartCluster.Core.Models.Imported;

/// <summary>
/// Recognises an open queueing network in a chain, so that it gets the importance function of a built-in one. Only the
/// behaviour away from empty and full queues is compared, which is all that function depends on.
/// </summary>
internal static class QueueingShape
{
    private const int ShortestQueue = 4, LongestProbe = 1000;

    /// <summary>
    /// The network, or null unless each transition moves one customer at a rate that long queues do not change.
    /// </summary>
    public static Network? Of(MarkovModel chain)
    {
        if (chain.IsDiscreteTime || chain.Variables.Any(v => v.Min != 0 || v.Max < ShortestQueue))
            return null;

        var busy = chain.Variables.ToDictionary(v => v.Name, v => Math.Floor(Math.Min(v.Max / 2, LongestProbe)));
        var moves = new List<(string? From, string? To, double Rate)>();
        foreach (var transition in chain.Transitions)
        {
            double rate = transition.GuardedRate.Evaluate(name => busy[name]);
            var changed = transition.Updates.ToLookup(u => u.Value.Evaluate(name => busy[name]) - busy[u.Key], u => u.Key);
            if (rate != transition.GuardedRate.Evaluate(name => busy[name] + 1)
                || changed.Any(same => Math.Abs(same.Key) != 1 || same.Count() > 1))
                return null;
            if (rate > 0)
                moves.Add((changed[-1].FirstOrDefault(), changed[1].FirstOrDefault(), rate));
        }

        var from = moves.ToLookup(move => move.From);
        return from.Contains(null) && chain.Variables.All(v => from.Contains(v.Name))
            ? new([.. chain.Variables.Select(Queue)])
            : null;

        Node Queue(StateVariable v)
        {
            double service =
                from[v.Name].Sum(move => move.Rate), arrivals = from[null].Sum(move => move.To == v.Name ? move.Rate : 0);
            return new(v.Name, new Exponential(service))
            {
                Arrivals = arrivals > 0 ? new Exponential(arrivals) : null,
                Routes =
                    [.. from[v.Name].Where(move => move.To is not null).Select(move => new Route(move.To!, move.Rate / service))],
            };
        }
    }
}
