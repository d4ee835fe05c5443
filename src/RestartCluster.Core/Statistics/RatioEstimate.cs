using MathNet.Numerics.Distributions;

namespace RestartCluster.Core.Statistics;

/// <summary>
/// The ratio of summed rewards to summed base over independent batches of any sizes, and the shape of its error. Residuals
/// are taken relative to the total reward, so that nothing underflows when it is 1e-300.
/// </summary>
internal sealed class RatioEstimate
{
    /// <summary>Cochran's rule for when a mean is normal enough, n &gt; 25 γ².</summary>
    public const double MostSkew = 0.2;

    private readonly double[] residuals;

    public RatioEstimate(IReadOnlyCollection<Batch> batches, int reward = 0)
    {
        double totalBase = batches.Sum(batch => batch.Base), total = batches.Sum(batch => batch.Rewards[reward]);
        Value = total == 0 ? 0 : total / totalBase;
        Contributors = batches.Count(batch => batch.Rewards[reward] != 0);
        residuals = total == 0 || totalBase == 0
            ? []
            : [.. batches.Select(batch => Residual(batch.Rewards[reward] / total, batch.Base / totalBase))];
        double squares = residuals.Sum(d => d * d);
        Error = Math.Sqrt(squares);
        if (!(Error > 1e-12))
            return;
        Skew = residuals.Sum(d => Ieee.Pow(d / Error, 3));
        LargestShare = residuals.Max(d => d * d) / squares;

        // Satterthwaite: the variance is known as well as that of so many normal values would be.
        double fourth = residuals.Sum(d => Ieee.Pow(d / Error, 4)) - (1.0 / residuals.Length);
        Freedom = Math.Clamp(2 / Math.Max(fourth, 1e-9), 1, Math.Max(1, residuals.Length - 1));
    }

    public double Value { get; }

    /// <summary>The batches that earned anything.</summary>
    public int Contributors { get; }

    /// <summary>The standard error over the value.</summary>
    public double Error { get; }

    /// <summary>The skewness of the estimate itself: near 0 when it is normal, and near 1 when one batch makes it.</summary>
    public double Skew { get; }

    /// <summary>The share of the variance that one batch has.</summary>
    public double LargestShare { get; }

    private double Freedom { get; } = 1e6;

    /// <summary>How far the interval reaches below and above the value, as shares of it.</summary>
    public (double Below, double Above) Reach(double confidence)
    {
        double t = StudentT.InvCDF(0, 1, Freedom, (1 + confidence) / 2), z = Normal.InvCDF(0, 1, (1 + confidence) / 2);

        // Cornish-Fisher: under a positive skew, a low estimate comes with a small variance, so the truth tends to lie above.
        double shift = Math.Clamp(Skew * ((2 * z * z) + 1) / 6, -t / 2, t / 2);

        // Where a few batches make the variance, the next such one may be several times larger.
        double error = Error * (1 + (8 * Math.Max(0, Math.Abs(Skew) - MostSkew)));
        return ((t - shift) * error, (t + shift) * error);
    }

    /// <summary>
    /// How far the first half of the base and the second disagree, in standard errors. It is negative if the estimate rises.
    /// </summary>
    public double Drift(IEnumerable<Batch> batches)
    {
        double half = batches.Sum(batch => batch.Base) / 2, passed = 0;
        int count = batches.TakeWhile(batch => (passed += batch.Base) <= half).Count();
        return Error > 1e-12 ? 2 * residuals.Take(count).Sum() / Error : 0;
    }

    // A batch pulls the ratio towards itself by its share of the base; dividing undoes that.
    private static double Residual(double rewardShare, double baseShare) =>
        baseShare < 1 ? (rewardShare - baseShare) / Math.Sqrt(1 - baseShare) : 0;
}
