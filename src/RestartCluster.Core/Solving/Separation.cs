using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Solving;

/// <summary>Turns a set of listed states into a short condition: a union of boxes, each grown around one of its states.</summary>
internal static class Separation
{
    private const int MostBoxes = 64;

    // Every box is tested at every event, so few are spent on states that need not be covered.
    private const int MostSpareBoxes = 4;

    /// <summary>
    /// A condition that holds in all the required states, in the first of the wanted ones, and in no forbidden one; or null
    /// if it would be too long.
    /// </summary>
    public static Expr? Of(MarkovModel chain, IEnumerable<double[]> required, IEnumerable<double[]> wanted, double[][] forbidden)
    {
        var boxes = new List<Interval[]>();
        if (!Cover(required, MostBoxes))
            return null;
        Cover(wanted, boxes.Count + MostSpareBoxes);
        var declared = new StateBounds(chain.Variables);
        return declared.Simplify(Expr.Any(boxes.Select(box => Expr.All(chain.Variables.Zip(box, Within)))));

        bool Cover(IEnumerable<double[]> states, int mostBoxes)
        {
            foreach (double[] state in states.Where(state => !boxes.Exists(box => Contains(box, state))))
            {
                if (boxes.Count == mostBoxes)
                    return false;
                boxes.Add(Grow(state, forbidden));
            }

            return true;
        }
    }

    public static Expr Within(StateVariable variable, Interval range)
    {
        var x = new Variable(variable.Name);
        return range.IsPoint ? x.Is(range.Low)
            : (double.IsFinite(range.Low) ? x >= range.Low : Expr.True)
                & (double.IsFinite(range.High) ? x <= range.High : Expr.True);
    }

    private static bool Contains(Interval[] box, double[] state) =>
        Enumerable.Range(0, box.Length).All(i => box[i].Low <= state[i] && state[i] <= box[i].High);

    // Widens one variable after another up to the nearest forbidden states that no other variable keeps out.
    private static Interval[] Grow(double[] seed, double[][] forbidden)
    {
        var box = new Interval[seed.Length];
        int[] keptOutBy = [.. forbidden.Select(state => seed.Length - state.Where((value, i) => value == seed[i]).Count())];
        for (int i = 0; i < seed.Length; i++)
        {
            var (low, high) = (double.NegativeInfinity, double.PositiveInfinity);
            for (int s = 0; s < forbidden.Length; s++)
            {
                if (keptOutBy[s] == 1 && forbidden[s][i] < seed[i])
                    low = Math.Max(low, forbidden[s][i] + 1);
                else if (keptOutBy[s] == 1 && forbidden[s][i] > seed[i])
                    high = Math.Min(high, forbidden[s][i] - 1);
            }

            for (int s = 0; s < forbidden.Length; s++)
                keptOutBy[s] -= forbidden[s][i] != seed[i] && forbidden[s][i] >= low && forbidden[s][i] <= high ? 1 : 0;
            box[i] = new(low, high);
        }

        return box;
    }
}
