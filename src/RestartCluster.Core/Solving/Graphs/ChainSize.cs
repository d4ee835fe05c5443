using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Solving.Graphs;

/// <summary>Guesses at the number of a chain's states. They only decide whether it is worth listing.</summary>
internal static class ChainSize
{
    /// <summary>Enough to get round the phases of a few laws.</summary>
    private const int ProbedStates = 200;

    private const int MostProbes = 3;

    /// <summary>A counter that can still rise this far out has more values than can be listed.</summary>
    private const double Far = 1 << 23;

    /// <summary>The growth of a listing is taken to slow down at least by this factor in each further stretch.</summary>
    private const double Slowing = 0.8;

    public static double AtMost(MarkovModel chain) => chain.Variables.Aggregate(1.0, (size, v) => size * (1 + v.Max - v.Min));

    /// <summary>Whether some steps do nothing but raise variables without a bound, and still do so far from the start.</summary>
    public static bool SeemsInfinite(MarkovModel chain, Expr stop)
    {
        if (chain.Variables.All(v => double.IsFinite(v.Max)))
            return false;

        var near = new StateGraph(chain, stop, ProbedStates);
        double[] start = near.States[0];
        var rises = near.States.Skip(1).Select(state => state.Zip(start, (a, b) => a - b).ToArray())
            .Where(rise => rise.Zip(chain.Variables).All(r => r.First == 0 || (r.First > 0 && double.IsInfinity(r.Second.Max))));
        return !near.IsComplete && rises.Take(MostProbes).Any(rise =>
        {
            var moved =
                chain with { Variables = [.. chain.Variables.Zip(rise, (v, by) => v with { Initial = v.Initial + (Far * by) })] };
            double[] further = [.. moved.Variables.Zip(rise, (v, by) => v.Initial + by)];
            return new StateGraph(moved, stop, ProbedStates).States.Any(state => state.SequenceEqual(further));
        });
    }

    /// <summary>A low guess at the states to come, from the growth over the last two quarters of the depth so far.</summary>
    /// <param name="levels">For each number of steps, how many states lie that near the start.</param>
    public static double Foreseen(List<int> levels)
    {
        int stretch = levels.Count / 4;
        if (stretch == 0)
            return levels[^1];
        double earlier = Ieee.Log((double)levels[^(1 + stretch)] / levels[^(1 + (2 * stretch))]);
        double later = Ieee.Log((double)levels[^1] / levels[^(1 + stretch)]), slowing = Math.Min(Slowing, later / earlier);
        return levels[^1] * Ieee.Exp(later * slowing * (1 + slowing + (slowing * slowing)));
    }
}
