using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Laws;

internal sealed record Deterministic(double Time) : Law
{
    public override double Mean => Time;

    public override double Variability => 0;

    public override void Validate(string place) => RequirePositive(Time, $"{place}/mean", "the mean");

    public override double Hazard(double time) => time < Time ? 0 : double.PositiveInfinity;

    public override double TimeAt(double hazard) => Time;
}
