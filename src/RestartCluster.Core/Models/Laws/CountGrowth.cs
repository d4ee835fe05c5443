using MathNet.Numerics.Interpolation;

namespace RestartCluster.Core.Models.Laws;

/// <summary>
/// For the count N(t) of a renewal process, the rate Λ(η) at which E exp(η N(t)) grows. It solves E exp(-Λ X) = exp(-η).
/// </summary>
internal static class CountGrowth
{
    private const int Times = 500, Rates = 120;

    /// <summary>Measured times within this factor of each other count as their mean.</summary>
    private const double BinWidth = 1.002;

    /// <summary>
    /// Λ to about three digits. A heavy tail is cut off, so that this describes the paths without a very long time.
    /// </summary>
    public static IInterpolation Of(Law law)
    {
        var (times, logWeights) = law is Empirical measured ? Bins(measured.Values) : Quadrature(law);
        double[] positive = [.. Enumerable.Range(0, Rates).Select(i => 1e-3 * Ieee.Pow(1.12, i) / law.Mean)];
        double[] rates = [.. positive.Reverse().Select(rate => -rate), 0, .. positive];
        double logTotal = LogTransform(0);
        double[] etas = Array.ConvertAll(rates, rate => logTotal - LogTransform(rate));

        // If a time can be zero, η stops rising at -ln P(X = 0), and beyond that Λ is as good as infinite.
        int rising = Rates + 2;
        while (rising < etas.Length && etas[rising] > etas[rising - 1])
            rising++;
        return LinearSpline.InterpolateSorted(etas[..rising], rates[..rising]);

        double LogTransform(double rate)
        {
            double largest = double.NegativeInfinity, sum = 0;
            for (int i = 0; i < times.Length; i++)
                largest = Math.Max(largest, logWeights[i] - (rate * times[i]));
            for (int i = 0; i < times.Length; i++)
                sum += Ieee.Exp(logWeights[i] - (rate * times[i]) - largest);
            return largest + Ieee.Log(sum);
        }
    }

    private static (double[] Times, double[] LogWeights) Quadrature(Law law)
    {
        double lastHazard = law.IsHeavyTailed ? 15 : 200;
        double[] hazards = [.. Enumerable.Range(0, Times).Select(i => lastHazard * Ieee.Exp(-0.05 * i))];
        return (Array.ConvertAll(hazards, law.TimeAt), Array.ConvertAll(hazards, h => Ieee.Log(h) - h));
    }

    private static (double[] Times, double[] LogWeights) Bins(ReadOnlySpan<double> sorted)
    {
        List<double> times = [], logWeights = [];
        for (int first = 0, next = 0; first < sorted.Length; first = next)
        {
            double sum = 0;
            while (next < sorted.Length && sorted[next] <= BinWidth * sorted[first])
                sum += sorted[next++];
            times.Add(sum / (next - first));
            logWeights.Add(Ieee.Log(next - first));
        }

        return ([.. times], [.. logWeights]);
    }
}
