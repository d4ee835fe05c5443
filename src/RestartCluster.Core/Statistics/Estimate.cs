namespace RestartCluster.Core.Statistics;

/// <param name="High">Infinite where nothing bounds the value.</param>
/// <param name="Precision">The half-width over the value; null without a hit.</param>
internal sealed record Estimate(double Value, double Low, double High, double? Precision)
{
    /// <summary>Whether the value is known to be infinite, and does not only lack an upper bound.</summary>
    public bool IsInfinite => double.IsPositiveInfinity(Low);

    public static Estimate Exactly(double value) => new(value, value, value, 0);

    public static Estimate Between(double value, double low, double high) => new(
        value, low, high, high == low ? 0 : value != 0 && double.IsFinite(high) ? (high - low) / 2 / Math.Abs(value) : null);

    public Estimate Map(Func<double, double> scale) => new(scale(Value), scale(Low), scale(High), Precision);
}
