using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Laws;

internal sealed record Exponential(double Rate) : Law
{
    public override double Mean => 1 / Rate;

    public override double Variability => 1;

    public override ImmutableArray<Phase>? Phases => [new Phase(Rate, 0)];

    public override void Validate(string place) => RequirePositive(Rate, $"{place}/rate", "the rate");

    public override double Hazard(double time) => Rate * time;

    public override double TimeAt(double hazard) => hazard / Rate;

    public override double Remaining(double age, double exposure) => exposure / Rate;
}
