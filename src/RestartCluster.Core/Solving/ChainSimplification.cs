using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Solving;

/// <summary>Changes to a chain that leave the answer as it is and make it quicker to find.</summary>
internal static class ChainSimplification
{
    /// <summary>Gives the lower bound zero to each variable that has none and that no transition takes below zero.</summary>
    public static MarkovModel WithCountersFromZero(MarkovModel chain)
    {
        var bounds = new StateBounds(chain.Variables);
        return chain with { Variables = [.. chain.Variables.Select(v => IsCounter(v) ? v with { Min = 0 } : v)] };

        bool IsCounter(StateVariable v) => double.IsInfinity(v.Min) && v.Initial >= 0 && chain.Transitions.All(t =>
            !t.Updates.TryGetValue(v.Name, out var update)
            || bounds.With(v.Name, bounds[v.Name] with { Low = 0 }).Assume(t.Guard)?.Range(update) is null or { Low: >= 0 });
    }

    /// <summary>
    /// The continuous-time chain whose rates are the probabilities of a discrete-time one. It visits the same states and stays
    /// as long in each on average, but spends no events on self-loops, of which a rare failure per step needs billions.
    /// </summary>
    public static MarkovModel WithoutSelfLoops(MarkovModel chain) =>
        chain with { IsDiscreteTime = false, Transitions = chain.Transitions.RemoveAll(t => t.Updates.IsEmpty) };
}
