using System.Runtime.CompilerServices;

namespace RestartCluster.Core.Particles.Sites;

/// <summary>
/// One implicit step of a site's Kolmogorov equations, (shift - G) after = before, as a factored band matrix. Pivots are sums
/// of the row's excess and its rates, as in the method of Grassmann, Taksar and Heyman, so that rare moves lose no digits.
/// </summary>
internal sealed unsafe class SiteEquations
{
    /// <summary>For each state: the multipliers, one over the pivot, and the rates to later states.</summary>
    private double[] rows = [];

    private int count, band;

    /// <summary>False if the solution would not be positive, which a larger shift mends.</summary>
    /// <param name="states">The first so many. A move beyond them stays where it is.</param>
    /// <param name="gains">The rate at which each move carries weight on, for each unit of its factor.</param>
    /// <param name="losses">The rate at which it takes weight away. Without a tilt the two are the same.</param>
    /// <param name="isDead">States that are worth nothing, or null.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Factor(
        Site site, int states, ReadOnlySpan<double> gains, ReadOnlySpan<double> losses, double shift, bool[]? isDead = null)
    {
        (count, band) = (states, Math.Min(site.Band, states - 1));
        int width = (2 * band) + 1, moves = site.Moves;
        Span<double> excesses = count <= 1024 ? stackalloc double[count] : new double[count];
        rows = rows.Length < count * width ? new double[count * width] : rows;
        Array.Clear(rows, 0, count * width);
        fixed (double* first = rows, rates = site.Rates)
        fixed (int* targets = site.Targets)
        {
            for (int x = 0; x < count; x++)
            {
                double* row = first + (x * width) + band;
                double excess = shift;
                for (int move = 0, at = x * moves; move < moves; move++, at++)
                {
                    excess += rates[at] * (losses[move] - gains[move]);
                    row[(uint)targets[at] < (uint)count ? targets[at] - x : 0] += rates[at] * gains[move];
                }
                for (int back = Math.Min(band, x); back > 0; back--)
                {
                    double* earlier = row - (back * width);
                    double multiplier = row[-back] *= earlier[0];
                    excess += multiplier * excesses[x - back];
                    for (int j = 1; j <= band; j++)
                        row[j - back] += multiplier * earlier[j];
                }
                double pivot = excesses[x] = isDead?[x] == true ? Math.Abs(excess) + Math.Abs(shift) : excess;
                for (int j = 1; j <= band; j++)
                    pivot += row[j];
                if (!(pivot > 0))
                    return false;
                row[0] = 1 / pivot;
            }
        }
        return true;
    }

    /// <summary>Takes the values of the states a step back in time, in place and up to a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(Span<double> values)
    {
        int width = (2 * band) + 1;
        fixed (double* first = rows, v = values[..count])
        {
            for (int x = 1; x < count; x++)
            {
                for (int back = Math.Min(band, x); back > 0; back--)
                    v[x] += first[(x * width) + band - back] * v[x - back];
            }
            for (int x = count - 1; x >= 0; x--)
            {
                double* row = first + (x * width) + band;
                double sum = v[x];
                for (int j = Math.Min(band, count - 1 - x); j > 0; j--)
                    sum += row[j] * v[x + j];
                v[x] = sum * row[0];
            }
        }
        Normalise(values[..count]);
    }

    /// <summary>Takes a law over the states a step on, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(Span<double> law)
    {
        int width = (2 * band) + 1;
        fixed (double* first = rows, p = law[..count])
        {
            for (int x = 0; x < count; x++)
            {
                double sum = p[x];
                for (int back = Math.Min(band, x); back > 0; back--)
                    sum += first[((x - back) * width) + band + back] * p[x - back];
                p[x] = sum * first[(x * width) + band];
            }
            for (int x = count - 2; x >= 0; x--)
            {
                for (int j = Math.Min(band, count - 1 - x); j > 0; j--)
                    p[x] += first[((x + j) * width) + band - j] * p[x + j];
            }
        }
        Normalise(law[..count]);
    }

    /// <summary>To a sum of 1. What would be subnormal, and so slow to compute with, becomes zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Normalise(Span<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        double scale = sum > 0 ? 1 / sum : 0;
        foreach (ref double value in values)
            value = value * scale is > 1e-280 and var scaled ? scaled : 0;
    }
}
