using RestartCluster.Core.Expressions;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Laws;

/// <param name="Cv">The standard deviation over the mean.</param>
/// <param name="Rate">One over the mean.</param>
internal sealed record Lognormal(double Cv, double Rate) : Law
{
    public double Median { get; } = 1 / (Rate * Math.Sqrt(1 + (Cv * Cv)));

    /// <summary>σ, the standard deviation of the logarithm.</summary>
    public double Sigma { get; } = Math.Sqrt(Ieee.Log(1 + (Cv * Cv)));

    public override double Mean => 1 / Rate;

    public override double Variability => Cv * Cv;

    public override bool IsHeavyTailed => true;

    public override void Validate(string place)
    {
        Require(Cv is >= 1e-6 and <= 1e6, $"{place}/cv", $"cv must be from 1e-6 to 1e6, but is {Cv}");
        RequirePositive(Rate, $"{place}/rate", "the rate");
    }

    public override double Hazard(double time) => Hazards.OfNormal(Ieee.Log(time / Median) / Sigma);

    public override Expr HazardFormula(Expr time)
    {
        var z = Expr.Log(Expr.Max(time / LogProbability.Round(Median), 1)) / LogProbability.Round(Sigma);
        return (z * z / 2) + Expr.Log(2 + (2.3 * z));
    }

    public override double TimeAt(double hazard) => Median * Ieee.Exp(Sigma * Hazards.NormalAt(hazard));
}
