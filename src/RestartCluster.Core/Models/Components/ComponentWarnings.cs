using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Components;

/// <summary>
/// Where components without a Markov form can get a narrow interval that is wrong, with nothing in the run to show it.
/// </summary>
internal static class ComponentWarnings
{
    /// <summary>Splitting finds no step that is rarer than this among the others.</summary>
    private const double RarestStep = 1e-6;

    /// <summary>
    /// How much further into its tail a repair law may put the variance than an exponential one does, in hazard.
    /// </summary>
    private const int TailSlack = 10;

    public static IEnumerable<string> Of(ComponentSystem system, Observation observation, Expr? importance)
    {
        if (ComponentChain.Exists(system))
            yield break;

        bool isForced = ForcedFailures.For(system, observation) is not null;
        double failureRate = system.Groups.Sum(group => group.FailureRate);
        foreach (var group in system.Groups)
        {
            if (observation.AveragesTimes
                && (group.Repair is { IsWild: true } || group.Failure.Variability == double.PositiveInfinity))
            {
                yield return $"The times of {group.Name} are so heavy-tailed that averages settle too slowly for an interval, "
                    + "and the truth may lie outside it. Compare runs of very different lengths.";
            }
            else if ((isForced || importance is not null) && HangsOnLongRepairs(system, group, observation.Event))
            {
                yield return $"The repairs of {group.Name} are heavy-tailed, and the event comes mostly in very long ones, which "
                    + "are seldom drawn. The estimate may be too low; a hyperexponential law with a like tail has no such limit.";
            }

            if (!isForced && group.FailureRate < RarestStep * failureRate
                && observation.Event.VariableNames().Contains(group.Name))
            {
                yield return $"Failures of {group.Name} are too rare beside the others to be seen, so the estimate may leave out "
                    + "the ways to the event that need one. Estimate those with a model of their own.";
            }
        }
    }

    // With k failures for each repairer, a repair of length t counts as t^k and adds t^2k to the variance.
    private static bool HangsOnLongRepairs(ComponentSystem system, ComponentGroup group, Expr @event)
    {
        if (group.Repair is null)
            return false;
        var forms = LogProbability.Parts(@event);
        int needed = forms is null ? group.Count : forms.Select(group.FailuresFor).DefaultIfEmpty().Max();
        int power = 2 * (int)Math.Ceiling((double)needed / system.Crew);

        // In a longer repair the failures come of themselves.
        double longest = needed / group.FailureRate;
        int worst = Enumerable.Range(1, power + TailSlack + 1)
            .MaxBy(hazard => (power * Ieee.Log(Math.Min(longest, group.Repair.TimeAt(hazard)))) - (0.99 * hazard));
        return group.Repair.IsHeavyTailed && power > 0 && worst > power + TailSlack;
    }
}
