using System.Numerics;
using System.Runtime.CompilerServices;

namespace RestartCluster.Core.Numerics;

/// <summary>
/// Elementary functions from operations that IEEE 754 rounds exactly, so that their digits are the same on every platform. Those
/// of <see cref="Math"/> come from the system's C library. Errors are below 0.53 of the last place, so exact results stay exact.
/// </summary>
internal static class Ieee
{
    /// <summary>The tables hold 2^(j / 64), and ln(j / 128) from 0.75 to 1.5.</summary>
    private const int PowerBits = 6, Powers = 1 << PowerBits, LogSteps = 128, FirstLog = 96, LastLog = 192;

    /// <summary>The bits after the point while the tables are summed, and in the first part of each entry.</summary>
    private const int SumBits = 100, HighBits = 35;

    private static readonly BigInteger One = BigInteger.One << SumBits, WholeLn2 = LogOfRatio(2, 1);
    private static readonly Pair Ln2 = Split(WholeLn2);
    private static readonly Pair[] PowerTable = [.. Enumerable.Range(0, Powers).Select(j => Split(ExpOf(WholeLn2 * j / Powers)))];
    private static readonly Pair[] LogTable =
        [.. Enumerable.Range(FirstLog, LastLog - FirstLog + 1).Select(j => Split(LogOfRatio(j, LogSteps)))];

    public static double Exp(double x) => Exp(x, 0);

    public static double Log(double x) => x is > 0 and < double.PositiveInfinity ? LogOf(x).High : LogAtEdge(x);

    public static double Log2(double x) => Log(x, 2);

    public static double Log10(double x) => Log(x, 10);

    public static double Pow(double x, double y)
    {
        if (y == 2)
            return x * x;
        if (y == 0 || x == 1 || (x == -1 && double.IsInfinity(y)))
            return 1;
        if (double.IsNaN(y))
            return y;
        if (double.IsNegative(x))
        {
            return double.IsOddInteger(y) ? -Pow(-x, y)
                : double.IsInteger(y) || !double.IsFinite(y) || x is 0 or double.NegativeInfinity ? Pow(-x, y)
                : double.NaN;
        }

        if (x is not (> 0 and < double.PositiveInfinity))
            return Exp(y * LogAtEdge(x));
        var (high, low) = LogOf(x);
        double product = y * high;
        return Exp(product, Math.FusedMultiplyAdd(y, high, -product) + (y * low));
    }

    /// <summary>By its series, to about 1e-15 for angles up to π.</summary>
    public static double Cos(double x)
    {
        double sum = 1;
        for (int n = 30; n > 0; n -= 2)
            sum = 1 - (sum * x * x / (n * (n - 1)));
        return sum;
    }

    // e^x = 2^(n / 64) e^r with |r| ≤ ln 2 / 128.
    private static double Exp(double high, double low)
    {
        if (high is not (> -746 and < 710))
            return high > 0 ? double.PositiveInfinity : high < 0 ? 0 : double.NaN;
        double n = Math.Round(high * (Powers / 0.6931471805599453));
        double r = high - (n / Powers * Ln2.High) - (n / Powers * Ln2.Low) + low, square = r * r;
        double series = 0.5 + (r * (1.0 / 6)) + (square * ((1.0 / 24) + (r * (1.0 / 120)) + (square * (1.0 / 720))));
        var (growth, power, exponent) = (r + (square * series), PowerTable[(int)n & (Powers - 1)], (int)n >> PowerBits);
        double value = power.High + (power.Low + ((power.High + power.Low) * growth));
        return exponent is > -1022 and < 1023
            ? value * BitConverter.Int64BitsToDouble((long)(exponent + 1023) << 52)
            : Math.ScaleB(value, exponent);
    }

    // ln x = k ln 2 + ln c + 2 artanh((m - c) / (m + c)), where x = 2^k m and c is the nearest entry to m.
    private static Pair LogOf(double x)
    {
        int shift = double.IsSubnormal(x) ? 64 : 0;
        long bits = BitConverter.DoubleToInt64Bits(shift > 0 ? Math.ScaleB(x, shift) : x);
        long exponent = (bits - BitConverter.DoubleToInt64Bits((double)FirstLog / LogSteps)) >> 52;
        double m = BitConverter.Int64BitsToDouble(bits - (exponent << 52)), k = exponent - shift;
        int step = (int)((m * LogSteps) + 0.5);
        double c = (double)step / LogSteps;
        var (sum, entry) = (Sum(m, c), LogTable[step - FirstLog]);
        double inverse = 1 / sum.High, s = (m - c) * inverse, square = s * s;
        double rest = ((Math.FusedMultiplyAdd(-s, sum.High, m - c) - (s * sum.Low)) * inverse)
            + (s * square * ((1.0 / 3) + (square * ((1.0 / 5) + (square * (1.0 / 7))))));
        var (high, low) = Sum((k * Ln2.High) + entry.High, 2 * s);
        return Sum(high, low + (k * Ln2.Low) + entry.Low + (2 * rest));
    }

    private static double LogAtEdge(double x) => x == 0 ? double.NegativeInfinity : x > 0 ? x : double.NaN;

    private static double Log(double x, double @base)
    {
        if (x is not (> 0 and < double.PositiveInfinity))
            return LogAtEdge(x);
        var (log, unit) = (LogOf(x), LogOf(@base));
        double ratio = log.High / unit.High;
        return ratio + ((Math.FusedMultiplyAdd(-ratio, unit.High, log.High) + log.Low - (ratio * unit.Low)) / unit.High);
    }

    // With its rounding error (Knuth).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pair Sum(double a, double b)
    {
        double sum = a + b, part = sum - a;
        return new(sum, a - (sum - part) + (b - part));
    }

    private static BigInteger LogOfRatio(int above, int below)
    {
        BigInteger sum = 0, power = 2 * One * (above - below) / (above + below);
        for (int n = 1; !power.IsZero; n += 2)
            (sum, power) = (sum + (power / n), power * (above - below) * (above - below) / ((above + below) * (above + below)));
        return sum;
    }

    private static BigInteger ExpOf(BigInteger x)
    {
        BigInteger sum = 0, term = One;
        for (int n = 1; !term.IsZero; n++)
            (sum, term) = (sum + term, ((term * x) >> SumBits) / n);
        return sum;
    }

    // The first part is short, so that its products with exponents are exact.
    private static Pair Split(BigInteger value)
    {
        var high = value >> (SumBits - HighBits);
        var low = (value - (high << (SumBits - HighBits))) >> (SumBits - HighBits - 52);
        return new(Math.ScaleB((long)high, -HighBits), Math.ScaleB((long)low, -HighBits - 52));
    }

    private readonly record struct Pair(double High, double Low);
}
