using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Estimation;

/// <param name="Precision">The interval's half-width over the estimate, above 0 and below 1.</param>
/// <param name="TimeLimit">Enforced by whoever drives the estimation; the methods never look at a clock.</param>
internal sealed record StopRule(double Precision = 0.05, double Confidence = 0.95, TimeSpan? TimeLimit = null)
{
    /// <summary>Where the run pauses, if it has not converged by then.</summary>
    public long MostReplications { get; init; } = long.MaxValue;

    public bool Pauses => MostReplications < long.MaxValue;

    public void Validate()
    {
        Require(Precision is > 0 and < 1, "stop/precision", $"the precision must lie between 0 and 100%, but is {Precision}");
        Require(
            Confidence is >= 0.5 and < 1, "stop/confidence", $"the confidence must be from 0.5 to below 1, but is {Confidence}");
        Require(!(TimeLimit <= TimeSpan.Zero), "stop/time-limit", "the time limit must be above zero");
    }
}
