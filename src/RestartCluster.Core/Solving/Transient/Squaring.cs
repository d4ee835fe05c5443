using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving.Transient;

/// <summary>
/// For a small chain and very many steps: the matrix of a short time is squared again and again. Each row is scaled back to
/// a sum of 1, since an error in that sum would double with each squaring.
/// </summary>
internal static class Squaring
{
    /// <summary>The four matrices then take 130 MB.</summary>
    private const int MostStates = 2000;

    /// <summary>About how many terms the series of one mean step has, until the rest is negligible.</summary>
    private const int FirstTerms = 200;

    /// <summary>An error in a rate of decay counts as often as the exponent, which is below this for any double.</summary>
    private const double LargestExponent = 750;

    public static double Cost(Uniformisation chain, double time, bool isCumulative) => chain.Count > MostStates
        ? double.PositiveInfinity
        : (chain.Count * chain.Cost(chain.IsDiscrete ? 1 : FirstTerms / chain.Rate) * (isCumulative ? 2 : 1))
            + (Rows.Cost * Ieee.Pow(chain.Count, 3) * Ieee.Log2(2 + (chain.Rate * time)) * (isCumulative ? 2 : 1));

    /// <inheritdoc cref="Uniformisation.Run"/>
    public static Occupancy Run(Uniformisation chain, double[] start, double time, bool isCumulative, Budget budget)
    {
        int doublings = (int)Math.Ceiling(Ieee.Log2(chain.Rate) + Ieee.Log2(time));
        double span = chain.IsDiscrete ? 1 : Math.ScaleB(time, -doublings);
        double[] moved = Matrix(false), now = start, spent = new double[chain.Count];
        double[]? stayed = isCumulative ? Matrix(true) : null;

        // The time is a sum of spans, by the binary digits of their number.
        for (double spans = Math.Floor(time / span); spans > 0; spans = Math.Floor(spans / 2), span *= 2)
        {
            if (spans % 2 == 1)
            {
                spent = stayed is null ? spent : Sum(spent, 1, Product(now, stayed), span / time);
                now = Product(now, moved);
            }

            if (spans == 1)
                break;
            stayed = stayed is null ? null : Sum(stayed, 0.5, Product(moved, stayed), 0.5);
            moved = Product(moved, moved);
        }

        return new(
            isCumulative ? Sum(spent, 1, now, chain.IsDiscrete ? time % 1 / time : 0) : now,
            Enclosure.Rounding * LargestExponent * (chain.Count + FirstTerms) * (1 + doublings),
            Mass.Dropped * Wide.PowerOfTwo(doublings));

        double[] Matrix(bool ofTimes) =>
            [.. Enumerable.Range(0, chain.Count)
                .SelectMany(i => chain.Run(Mass.At(i, chain.Count), span, ofTimes, new(double.MaxValue, default)).Masses)];

        double[] Product(double[] left, double[] right)
        {
            var product = new double[left.Length];
            for (int at = 0; at < left.Length; at += chain.Count)
            {
                budget.Spend(Rows.Cost * right.Length);
                Multiply(left.AsSpan(at, chain.Count), right, product.AsSpan(at, chain.Count));
            }

            return product;
        }
    }

    private static double[] Sum(double[] a, double timesA, double[] b, double timesB) =>
        [.. a.Zip(b, (x, y) => (timesA * x) + (timesB * y))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(ReadOnlySpan<double> row, ReadOnlySpan<double> matrix, Span<double> product)
    {
        ReadOnlySpan<Narrow> x = MemoryMarshal.Cast<double, Narrow>(row), cells = MemoryMarshal.Cast<double, Narrow>(matrix);
        var target = MemoryMarshal.Cast<double, Narrow>(product);
        int k = 0, n = row.Length;
        for (; k + Rows.AtOnce <= n; k += Rows.AtOnce)
            Rows.Add(target, cells[(k * n)..], n, x[k], x[k + 1], x[k + 2], x[k + 3]);
        for (; k < n; k++)
            Rows.Add(target, cells[(k * n)..], 0, x[k], default, default, default);

        double sum = 0;
        foreach (double mass in product)
            sum += mass;
        foreach (ref double mass in product)
            mass *= Mass.Whole / sum;
    }
}
