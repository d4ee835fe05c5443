using System.Runtime.CompilerServices;

namespace RestartCluster.Core.Solving.Numbers;

/// <summary>A number that is not negative, with the digits of a double and an exponent that does not run out.</summary>
internal readonly struct Wide : IMagnitude<Wide>
{
    /// <summary>The exponent counts powers of 2^512, so a product of two mantissas within 2^±256 is always a double.</summary>
    private const int Bits = 512;

    private const double Unit = 1.3407807929942597e154, Largest = 1.157920892373162e77;

    private readonly double mantissa;
    private readonly int exponent;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Wide(double mantissa, int exponent)
    {
        for (; mantissa is > Largest and <= double.MaxValue; exponent++)
            mantissa *= 1 / Unit;
        for (; mantissa is < 1 / Largest and > 0; exponent--)
            mantissa *= Unit;
        (this.mantissa, this.exponent) = (mantissa, exponent);
    }

    public bool IsZero => mantissa == 0;

    public double Log10 => Ieee.Log10(mantissa) + (exponent * Ieee.Log10(Unit));

    public static implicit operator Wide(double value) => new(value, 0);

    public static explicit operator double(Wide x) => Math.ScaleB(x.mantissa, Bits * Math.Clamp(x.exponent, -Bits, Bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator *(Wide a, Wide b) =>
        a.IsZero || b.IsZero ? default : new(a.mantissa * b.mantissa, a.exponent + b.exponent);

    public static Wide operator /(Wide a, Wide b) => a.IsZero ? a : new(a.mantissa / b.mantissa, a.exponent - b.exponent);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide operator +(Wide a, Wide b) => a.IsZero ? b : b.IsZero ? a : (a.exponent - b.exponent) switch
    {
        0 => new(a.mantissa + b.mantissa, a.exponent),
        1 => new(a.mantissa + (b.mantissa * (1 / Unit)), a.exponent),
        -1 => new(b.mantissa + (a.mantissa * (1 / Unit)), b.exponent),
        _ when !double.IsFinite(a.mantissa + b.mantissa) => double.PositiveInfinity,
        > 1 => a,
        _ => b,
    };

    public static bool operator <(Wide a, Wide b) => !b.IsZero && (double)(a / b) < 1;

    public static bool operator >(Wide a, Wide b) => b < a;

    public static Wide Of(double value) => value;

    public static Wide Min(Wide a, Wide b) => b < a ? b : a;

    public static Wide PowerOfTwo(long power) => new(Math.ScaleB(1, (int)(power % Bits)), (int)(power / Bits));

    public static Wide Exp(double x) =>
        Math.Floor(x / Ieee.Log(2)) is var power ? PowerOfTwo((long)power) * Ieee.Exp(x - (power * Ieee.Log(2))) : default;

    public Wide ToWide() => this;

    /// <summary>To three digits, as in <c>9e-401</c>.</summary>
    public override string ToString() => Math.Floor(Log10 + 1e-4) is var power && double.IsFinite(power)
        ? FormattableString.Invariant($"{Ieee.Pow(10, Log10 - power):0.##}e{power}")
        : FormattableString.Invariant($"{mantissa}");
}
