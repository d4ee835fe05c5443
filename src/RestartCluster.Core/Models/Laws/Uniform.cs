using RestartCluster.Core.Expressions;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Laws;

internal sealed record Uniform(double Min, double Max) : Law
{
    public override double Mean => (Min + Max) / 2;

    public override double Variability => Ieee.Pow((Max - Min) / Mean, 2) / 12;

    public override void Validate(string place)
    {
        Require(Min >= 0, $"{place}/min", $"a time cannot be negative, but min is {Min}");
        Require(Max > Min && double.IsFinite(Max), $"{place}/max", $"max must be above min ({Min}), but is {Max}");
    }

    public override double Hazard(double time) => Hazards.OfChance(Math.Clamp((time - Min) / (Max - Min), 0, 1));

    public override Expr RemainingFormula(Expr age, Expr exposure) =>
        Expr.Max(Min - age, 0) - (Expr.Max(Max - Expr.Max(age, Min), 0) * Hazards.ExpLessOne(-exposure));

    public override double TimeAt(double hazard) => Min + ((Max - Min) * Hazards.Chance(hazard));
}
