using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Audit;

/// <summary>
/// Looks beyond where a pilot can afford to go, for a second regime. It moves one variable on in sampled states and treats it as
/// a
/// birth-death chain, whose rates are the mean rates up and down. That only tells a pilot how far to go.
/// </summary>
internal static class Drift
{
    private const int States = 8, EvenValues = 64;

    /// <summary>Beyond the first values, each is this much further out than the last.</summary>
    private const double Growth = 1.05;

    /// <summary>No pilot gets past states that are rarer than e to this power.</summary>
    private const double LogLeast = -700;

    /// <summary>Whether states further out are visited more than the sampled ones.</summary>
    public static bool TurnsOutward(PilotContext pilots, Direction direction, SavedStates samples)
    {
        if (pilots.Model is not MarkovModel model || direction.Variable is not var (place, sign) || samples.Count == 0)
            return false;
        string[] names = [.. model.Variables.Select(variable => variable.Name)];
        var moves = model.Transitions.Where(t => t.Updates.ContainsKey(names[place]))
            .Select(t => (Rate: t.GuardedRate.Interpret(names), Next: t.Updates[names[place]].Interpret(names))).ToArray();
        double[][] states = [.. LevelProbabilities.Variables(samples, names.Length, States)];
        double first = states.Min(state => sign * state[place]), top = Math.Min(direction.Top, MarkovModel.LargestValue);
        double logShare = 0;
        for (double x = first, next; x < top && logShare is <= 0 and > LogLeast; x = next)
        {
            next = Math.Min(top, x - first < EvenValues ? x + 1 : first + Math.Ceiling(Growth * (x - first)));
            logShare += (next - x) * Ieee.Log(Speed(x, 1) / Speed(x + 1, -1));
        }

        return logShare > 0;

        double Speed(double x, int way) => states.Average(state =>
        {
            state[place] = sign * x;
            return moves.Sum(
                move => move.Rate(state) is > 0 and var rate ? rate * Math.Max(0, way * ((sign * move.Next(state)) - x)) : 0);
        });
    }
}
