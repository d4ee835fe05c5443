using MathNet.Numerics;
using RestartCluster.Core.Expressions;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Laws;

/// <summary>P(X > t) = exp(-(t / scale)^shape).</summary>
/// <param name="Rate">One over the mean.</param>
internal sealed record Weibull(double Shape, double Rate) : Law
{
    public double Scale { get; } = 1 / (Rate * SpecialFunctions.Gamma(1 + (1 / Shape)));

    public override double Mean => 1 / Rate;

    public override double Variability => (SpecialFunctions.Gamma(1 + (2 / Shape)) * Ieee.Pow(Scale * Rate, 2)) - 1;

    public override ImmutableArray<Phase>? Phases => Shape == 1 ? [new Phase(Rate, 0)] : null;

    public override bool IsHeavyTailed => Shape < 1;

    public static Weibull OfScale(double shape, double scale) =>
        new(shape, 1 / (scale * SpecialFunctions.Gamma(1 + (1 / shape))));

    public override void Validate(string place)
    {
        Require(Shape is >= 0.05 and <= 1000, $"{place}/shape", $"the shape must be from 0.05 to 1000, but is {Shape}");
        RequirePositive(Rate, $"{place}/rate", "the rate");
    }

    public override double Hazard(double time) => Ieee.Pow(time / Scale, Shape);

    public override Expr HazardFormula(Expr time) =>
        Expr.Exp(Shape * Expr.Log(Expr.Max(time / LogProbability.Round(Scale), 1e-9)));

    // Where the exposure is small beside the hazard so far, the difference of two times would lose its digits.
    public override Expr RemainingFormula(Expr age, Expr exposure)
    {
        var hazard = Power(age * (1 / Scale), Shape);
        Expr ratio = exposure / hazard, late = Scale * Power(hazard + exposure, 1 / Shape);
        var soon = age * ratio * ((1 / Shape) + (ratio * ((1 - Shape) / (2 * Shape * Shape))));
        return IsMemoryless ? exposure * Mean : Expr.If(ratio < 0.003 * Math.Min(1, Shape), soon, Expr.Max(late - age, 0));

        static Expr Power(Expr x, double power) =>
            power is 0.5 or 2 or 3 or 4 ? Expr.Of(Operator.Pow, x, power) : Expr.Exp(power * Expr.Log(x));
    }

    public override double TimeAt(double hazard) => Scale * Ieee.Pow(hazard, 1 / Shape);
}
