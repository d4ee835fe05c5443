using RestartCluster.Core.Expressions;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Models.Components;

/// <summary>
/// Forced failures within a time bound. The event is first met in one excursion from the all-up state, so a path picks one at
/// random: it must get through the earlier ones, unforced, without the event, and meet the event in that one.
/// A loss, a failure that is never repaired, outlasts its excursion. So losses are forced in the earlier ones too.
/// </summary>
/// <remarks>Hidden also holds the time and whether the excursion has been picked.</remarks>
/// <param name="picks">False to force losses alone.</param>
internal sealed class ForcedMission(ComponentSystem system, double horizon, Formula isHit, bool picks)
    : ForcedFailures(system, isLongRun: false, more: 2)
{
    private const double LikeliestPick = 0.7;

    /// <summary>A path that needs no loss pays for each one that it escaped with a factor e, so few are aimed for.</summary>
    private const int MostLossesAimedFor = 3;

    /// <summary>The share of losses that are placed evenly, which bounds the weights if fewer are needed than it seems.</summary>
    private const double EvenShare = 0.1;

    private readonly double failureRate = system.Groups.Sum(group => group.FailureRate);
    private readonly bool forcesLosses = ForcesLosses(system, horizon);
    private readonly double[] supposed = new double[system.Groups.Length];

    private ref double Now => ref Hidden[ClockSlots + 1];

    private ref double IsPicked => ref Hidden[ClockSlots + 2];

    /// <summary>Likely losses come by themselves. Beside repairs, forcing several would give uneven weights.</summary>
    public static bool ForcesLosses(ComponentSystem system, double horizon)
    {
        var lost = system.Groups.Where(group => group.Repair is null)
            .Select(group => (group.Count, Hazard: group.Failure.Hazard(horizon)));
        return !system.RepairsAll
            && (system.Repaired.Any() ? lost.Sum(group => group.Count * group.Hazard) : lost.Max(group => group.Hazard)) <= 1;
    }

    private double LossRate => Math.Min(LossesNeeded(), MostLossesAimedFor) / horizon;

    public override double Step(ref ScalarRandom random, bool isCopy)
    {
        double timeLeft = Math.Max(0, horizon - Now), likelihood = 1, time;
        if (!picks)
        {
            Now += time = Force(ref random, timeLeft, LossRate);
            Bias = (Bias.Likelihood, time);
            return time;
        }

        if (IsAllUp)
        {
            // This makes each of the excursions to come about equally likely.
            double pick = Math.Min(LikeliestPick, 1 / (1 + (failureRate * timeLeft)));
            IsPicked = random.Uniform() < pick ? 1 : 0;
            likelihood = 1 / (IsPicked != 0 ? pick : 1 - pick);
        }

        if (IsPicked != 0)
        {
            time = Force(ref random, timeLeft);
            likelihood *= IsAllUp && isHit(Shown) == 0 ? 0 : Bias.Likelihood;
        }
        else if (forcesLosses)
        {
            time = Force(ref random, timeLeft, LossRate);
            likelihood *= isHit(Shown) != 0 ? 0 : Bias.Likelihood;
        }
        else
        {
            time = Apply(Next(ref random, isCopy));
            likelihood *= isHit(Shown) != 0 ? 0 : 1;
        }

        Now += time;
        Bias = (likelihood, time);
        return time;
    }

    // The first of n losses comes at the least of n uniform shares, whose density is n (1 - u)^(n - 1).
    protected override (double? Share, double Density) PlaceLoss(ref ScalarRandom random, double reach, double expected)
    {
        int needed = (int)Math.Max(1, Math.Round(Math.Max(LossesNeeded() * reach, HasRepairs ? 0 : expected)));
        double share = 1, rest = 1;
        for (int draws = random.Uniform() < EvenShare ? 1 : needed; draws > 0; draws--)
            share = Math.Min(share, random.Uniform());
        for (int i = 1; i < needed; i++)
            rest *= 1 - share;
        return (share, EvenShare + ((1 - EvenShare) * needed * rest));
    }

    // The fewest further losses that meet the event, in one group or in all by turns; 1 if losses alone do not.
    private int LossesNeeded()
    {
        int fewest = int.MaxValue;
        for (int only = -1; only < GroupCount; only++)
        {
            Shown.CopyTo(supposed, 0);
            for (int losses = 0, idle = 0, group = 0; idle < GroupCount && losses < fewest; group = (group + 1) % GroupCount)
            {
                bool mayFail = (only < 0 || only == group) && !IsRepaired(group) && supposed[group] < CountOf(group);
                (idle, losses) = mayFail ? (0, losses + 1) : (idle + 1, losses);
                supposed[group] += mayFail ? 1 : 0;
                fewest = mayFail && isHit(supposed) != 0 ? losses : fewest;
            }
        }

        return fewest == int.MaxValue ? 1 : fewest;
    }
}
