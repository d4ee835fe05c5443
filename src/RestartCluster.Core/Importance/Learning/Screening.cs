using MathNet.Numerics.Statistics;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>Picks the variables that a learned function reads, where a model has too many to fit.</summary>
internal static class Screening
{
    private const int Most = 48, StatesPerLevel = 64;

    /// <summary>
    /// The event's own, and those that lie furthest from their usual values on the way to it, in the model's order.
    /// </summary>
    /// <param name="names">Of the first columns of the levels' samples.</param>
    public static string[] Relevant(IReadOnlyList<string> names, Expr @event, LevelProbabilities levels)
    {
        if (names.Count <= Most)
            return [.. names];
        double[][][] states = [.. levels.Levels.Select(
            level => LevelProbabilities.Variables(level.Samples, names.Count, StatesPerLevel).ToArray())
                .Where(some => some.Length > 0)];
        // An event of very many variables is read through its distance.
        var named = @event.VariableNames().ToHashSet() is { Count: <= Most / 2 } few ? few : [];
        return [.. names.Index().OrderByDescending(v => named.Contains(v.Item)).ThenByDescending(v => Shift(v.Index))
            .Take(Most).OrderBy(v => v.Index).Select(v => v.Item)];

        // The mean shift over all levels, in standard deviations: what single levels owe to a common ancestor averages out.
        double Shift(int place)
        {
            double usual = states[0].Average(state => state[place]);
            var (mean, variance) = states.SelectMany(level => level, (_, state) => state[place]).MeanVariance();
            return variance > 0 ? Math.Abs(mean - usual) / Math.Sqrt(variance) : 0;
        }
    }
}
