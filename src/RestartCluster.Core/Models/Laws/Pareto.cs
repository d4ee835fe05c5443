using RestartCluster.Core.Expressions;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Laws;

/// <summary>P(X > t) = (least / t)^shape, from the least time on.</summary>
/// <param name="Rate">One over the mean.</param>
internal sealed record Pareto(double Shape, double Rate) : Law
{
    public double Least { get; } = (Shape - 1) / (Shape * Rate);

    public override double Mean => 1 / Rate;

    public override double Variability => Shape > 2 ? 1 / (Shape * (Shape - 2)) : double.PositiveInfinity;

    public override bool IsHeavyTailed => true;

    // The third moment is infinite up to here.
    public override bool IsWild => Shape <= 3;

    public override void Validate(string place)
    {
        Require(
            Shape > 1 && double.IsFinite(Shape),
            $"{place}/shape",
            $"the shape must be above 1, or the mean is infinite, but is {Shape}");
        RequirePositive(Rate, $"{place}/rate", "the rate");
    }

    public override double Hazard(double time) => time <= Least ? 0 : Shape * Ieee.Log(time / Least);

    public override Expr HazardFormula(Expr time) => Shape * Expr.Log(Expr.Max(time / LogProbability.Round(Least), 1));

    public override Expr RemainingFormula(Expr age, Expr exposure) =>
        Expr.Max(Least - age, 0) + (Expr.Max(age, Least) * Hazards.ExpLessOne(exposure * (1 / Shape)));

    public override double TimeAt(double hazard) => Least * Ieee.Exp(hazard / Shape);
}
