using RestartCluster.Core.Expressions;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Laws;

internal sealed record Deterministic(double Time) : Law
{
    public override double Mean => Time;

    public override double Variability => 0;

    public override void Validate(string place) => RequirePositive(Time, $"{place}/mean", "the mean");

    public override double Hazard(double time) => time < Time ? 0 : double.PositiveInfinity;

    public override Expr RemainingFormula(Expr age, Expr exposure) => Expr.Max(Time - age, 0);

    public override double TimeAt(double hazard) => Time;
}
