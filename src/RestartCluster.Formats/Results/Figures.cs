using System.Globalization;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Formats.Results;

/// <summary>Numbers as people read them, the same under every locale.</summary>
internal static class Figures
{
    public const string Missing = "-";

    /// <summary>With every digit, for CSV. What is unknown or unbounded is left empty.</summary>
    public static string Exact(double? value) =>
        value is { } x && double.IsFinite(x) ? x.ToString("R", CultureInfo.InvariantCulture) : "";

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>As in 0.0486 or 4.86e-15.</summary>
    public static string Number(double? value, int digits = 3)
    {
        if (value is not { } x || double.IsNaN(x))
            return Missing;
        if (x == 0 || double.IsInfinity(x))
            return x == 0 ? "0" : x > 0 ? "infinity" : "-infinity";
        string scientific = x.ToString(digits == 1 ? "0e0" : $"0.{new string('0', digits - 1)}e0", Invariant);
        int exponent = int.Parse(scientific.AsSpan(scientific.IndexOf('e') + 1), Invariant);
        return exponent >= -3 && exponent < digits + 2
            ? x.ToString($"F{Math.Max(0, digits - 1 - exponent)}", Invariant)
            : scientific;
    }

    /// <summary>A value that the user gave or may type again: up to six digits, without trailing zeros.</summary>
    public static string Short(double? value) =>
        value?.ToString("G6", Invariant).Replace('E', 'e').Replace("e+", "e").Replace("e0", "e").Replace("e-0", "e-") ?? Missing;

    /// <summary>The estimate, with as many digits as its precision supports and at least three.</summary>
    public static string Value(Estimate estimate) => Number(estimate.Value, Digits(estimate));

    public static string Interval(Estimate estimate) => estimate is { Precision: null, High: 1 }
        ? $"[{Short(estimate.Low)}, 1]"
        : $"[{Number(estimate.Low, Digits(estimate))}, {Number(estimate.High, Digits(estimate))}]";

    public static string Percent(double? share) => share is { } x && double.IsFinite(x) ? Number(100 * x, 2) + "%" : Missing;

    public static string Count(long count) => count.ToString("N0", Invariant);

    public static string Time(double seconds) => seconds switch
    {
        < 100 => seconds.ToString(seconds < 10 ? "F2" : "F0", Invariant) + " s",
        < 6_000 => Number(seconds / 60, 2) + " min",
        < 200_000 => Number(seconds / 3_600, 2) + " h",
        _ => Number(seconds / 86_400, 2) + " days",
    };

    private static int Digits(Estimate estimate) =>
        estimate.Precision is > 0 and var precision ? (int)Math.Clamp(Math.Ceiling(1 - Math.Log10(precision)), 3, 12) : 6;
}
