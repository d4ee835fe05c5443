namespace RestartCluster.Core.Solving.Numbers;

/// <summary>Bounds on a number that is not negative.</summary>
internal readonly record struct Enclosure(Wide Low, Wide High)
{
    /// <summary>The relative error of one operation on doubles is at most half of this.</summary>
    public const double Rounding = 2.3e-16;

    public static readonly Enclosure Unknown = new(0, double.PositiveInfinity);

    /// <summary>Far enough below the least double that nothing more need be known of such a value.</summary>
    private static readonly Wide Vanishing = Wide.PowerOfTwo(-1100);

    public Wide Middle => High < double.PositiveInfinity ? (Low + High) * 0.5 : Low;

    public static Enclosure operator +(Enclosure a, Enclosure b) => new(a.Low + b.Low, a.High + b.High);

    public static Enclosure operator *(Enclosure a, Enclosure b) => new(a.Low * b.Low, a.High * b.High);

    public static Enclosure operator /(Enclosure a, Enclosure b) => new(a.Low / b.High, a.High / b.Low);

    public static Enclosure Of(Wide value) => new(value, value);

    /// <summary>Whether the half-width is within this share of the value.</summary>
    public bool IsWithin(double share) => High < Vanishing || High < Low * (1 + (2 * share));

    public Enclosure Widened(double share, Wide amount = default) => new(
        amount < Low ? Low * Math.Max(0, 1 - share - (double)(amount / Low)) : 0, (High * (1 + share)) + amount);
}
