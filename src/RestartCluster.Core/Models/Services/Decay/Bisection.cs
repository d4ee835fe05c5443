namespace RestartCluster.Core.Models.Services.Decay;

internal static class Bisection
{
    /// <summary>
    /// The largest positive number for which a condition holds, to four digits, or zero. The functions behind it jump to infinity
    /// at a pole, which a root finder cannot bracket.
    /// </summary>
    /// <param name="scale">The answer is sought within a factor of a million of this.</param>
    public static double Last(Func<double, bool> holds, double scale)
    {
        double low = scale / 1e6, high = scale * 1e6;
        if (!holds(low))
            return 0;
        while (high > 1.0001 * low)
            (low, high) = Math.Sqrt(low) * Math.Sqrt(high) is var middle && holds(middle) ? (middle, high) : (low, middle);
        return low;
    }
}
