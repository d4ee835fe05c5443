using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Laws;

/// <param name="Rate">One over the mean of the whole time, not of a phase.</param>
internal sealed record Erlang(int PhaseCount, double Rate) : Gamma(PhaseCount, Rate)
{
    public override void Validate(string place)
    {
        Require(
            PhaseCount is >= 1 and <= MostPhases, $"{place}/phases",
            $"phases must be from 1 to {MostPhases}, but is {PhaseCount}");
        base.Validate(place);
    }
}
