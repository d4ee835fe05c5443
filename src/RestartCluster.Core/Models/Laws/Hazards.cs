using MathNet.Numerics;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Laws;

/// <summary>Conversions between probabilities and cumulative hazards that keep their digits in both tails.</summary>
internal static class Hazards
{
    private const double Small = 1e-5;

    /// <summary>1 - exp(-H), the probability that a clock runs out while it gathers this hazard.</summary>
    public static double Chance(double hazard) => hazard < Small ? hazard * (1 - (hazard / 2)) : 1 - Ieee.Exp(-hazard);

    /// <summary>exp(x) - 1, with its digits in single precision.</summary>
    public static Expr ExpLessOne(Expr x) =>
        Expr.If(Expr.Of(Operator.Abs, x) < 1.0 / 32, x * (1 + (x * (0.5 + (x * (1 / 6.0))))), Expr.Exp(x) - 1);

    /// <summary>-ln(1 - p).</summary>
    public static double OfChance(double chance) => chance < Small ? chance * (1 + (chance / 2)) : -Ieee.Log(1 - chance);

    /// <summary>The cumulative hazard of the standard normal law.</summary>
    public static double OfNormal(double z)
    {
        double tail = SpecialFunctions.Erfc(Math.Abs(z) / Constants.Sqrt2) / 2;
        return z < 0 ? OfChance(tail) : -Ieee.Log(tail);
    }

    public static double NormalAt(double hazard) => hazard < Constants.Ln2
        ? -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * Chance(hazard))
        : Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * Ieee.Exp(-hazard));
}
