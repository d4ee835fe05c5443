using System.Globalization;

namespace RestartCluster.Core.Expressions;

/// <summary>Rounds to significant digits, so that the numbers which pilots choose read well in a plan.</summary>
internal static class Digits
{
    public static double Round(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public static double Down(double value, int digits)
    {
        double nearest = Round(value, digits);
        return nearest <= value
            ? nearest
            : Round(nearest - Ieee.Pow(10, Math.Floor(Ieee.Log10(Math.Abs(value))) + 1 - digits), digits);
    }

    public static double Up(double value, int digits) => -Down(-value, digits);
}
