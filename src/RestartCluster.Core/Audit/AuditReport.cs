using RestartCluster.Core.Expressions;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Audit;

/// <summary>What the audit found, which does not depend on the plan, and how often a given plan would sample it.</summary>
/// <param name="Towards">The function by which it went towards the event.</param>
/// <param name="Usual">That function's levels from the start.</param>
internal sealed record AuditReport(PilotContext Pilots, Expr Towards, LevelProbabilities Usual, ImmutableArray<Probe> Probes)
{
    /// <summary>At so many entrance states a plan is asked how many trials it has.</summary>
    public const int States = 24;

    /// <summary>No precision is fine enough for a part below this share to matter.</summary>
    private const double Negligible = 1e-7;

    /// <summary>
    /// Under a sound tilt a rare step is taken about once in a path, at most. Where it is so many times likelier still, it
    /// crowds out the other steps, and with them the paths that would take it later.
    /// </summary>
    private const double Crowding = 300;

    /// <summary>A stay is forgotten after so many times its length.</summary>
    private const double StaysToForget = 6;

    /// <summary>ln of the most that the audit found a main trial to earn by one way.</summary>
    public double LogReward => Probes.SelectMany(probe => probe.AllPoints).Select(p => p.LogReward).Append(Usual.LogReward).Max();

    /// <summary>The warm-up that forgets every stay which matters to a hundredth of the answer.</summary>
    public double WarmUpNeeded => Probes.SelectMany(probe => probe.AllPoints)
        .Where(point => Math.Max(point.LogReward - LogReward, point.LogBase - Usual.Levels[0].LogBase) > Ieee.Log(0.01))
        .Select(point => StaysToForget * point.Stay).DefaultIfEmpty().Max();

    /// <summary>
    /// ln of the trials that stand for one in a state. Where a plan does not say, it is taken to keep its levels even.
    /// </summary>
    public async Task<Expr> LogTrials(Plan plan)
    {
        if (plan.LogTrials(Pilots.Model, Pilots.Measure) is { } known)
            return known;
        var levels =
            plan.Importance is null ? Usual : await new LevelPilot(Pilots, plan.Importance, LevelPilot.SmallEffort).Run();
        return Rarity(plan.Importance?.Resolve() ?? Towards, levels.Levels);
    }

    /// <summary>ln of how much rarer a value of a function is than the first level.</summary>
    public static Expr Rarity(Expr function, IEnumerable<Level> levels) =>
        Polyline.Through(function, levels.Select(level => (level.Threshold, levels.First().LogEntries - level.LogEntries)));

    public async Task<Unsampled> Unsampled(PilotRun run) =>
        new(await Findings(run.Plan), run.Total.Reward / run.Total.Roots, run.Total.Base / run.Total.Roots);

    public async Task<ImmutableArray<Finding>> Findings(Plan plan)
    {
        var logTrials = Pilots.Forcing.Reader(await LogTrials(plan));
        double leastReward = Negligible * Ieee.Exp(LogReward), leastBase = Negligible * Ieee.Exp(Usual.Levels[0].LogBase);

        // A tilt by the values of every state knows all the ways to a reward.
        bool missesNoReward = plan.ChangesRates && plan.Table == new Listing();
        return [.. Probes.SelectMany(probe => Findings(probe, logTrials, plan.ChangesRates))
            .Where(finding => finding.Entries < Statistics.Unsampled.EnoughEntries
                && ((finding.Reward > leastReward && !missesNoReward) || finding.Base > leastBase))];
    }

    // Splitting comes after a step, and ends the retrials that it takes down. A tilt makes the step itself likelier.
    private static double Trials(Inflow inflow, Func<float[], double> logTrials, bool changesRates)
    {
        var (after, before) = (inflow.States.Evenly(States), changesRates ? null : inflow.Sources?.Evenly(States));
        return Enumerable.Range(0, after.Count).Average(row => Ieee.Exp(Math.Min(
            logTrials(after[row].ToArray()), before is null ? double.PositiveInfinity : logTrials(before[row].ToArray()))));
    }

    // Trials that descend from one entry are not independent, so the rarest point on the way counts, and that
    // includes its end at the event. Only main trials count towards the base.
    private IEnumerable<Finding> Findings(Probe probe, Func<float[], double> logTrials, bool changesRates)
    {
        double fewest = double.PositiveInfinity, fewestPlain = fewest;
        foreach (var point in probe.Points)
        {
            double plain = Ieee.Exp(point.Inflow.LogEntries), trials = Trials(point.Inflow, logTrials, changesRates);
            bool crowds = changesRates && point.Inflow.Sources is not null && Math.Min(plain, 1) * trials > Crowding;
            (fewest, fewestPlain) = (crowds ? 0 : Math.Min(fewest, plain * trials), Math.Min(fewestPlain, plain));
            foreach (var part in new[] { point, point.Lasting }.OfType<ProbePoint>())
            {
                double own = Ieee.Exp(part.Inflow.LogEntries), reward = Ieee.Exp(part.LogReward), @base = Ieee.Exp(part.LogBase);
                double atEvent = part.Onward?.Levels is [_, .., var last]
                    ? Ieee.Exp(last.LogEntries) * Trials(last.Inflow!, logTrials, changesRates)
                    : double.PositiveInfinity;
                yield return new(probe.Name, Math.Min(Math.Min(fewest, own * trials), atEvent), reward, 0);
                yield return new(probe.Name, Math.Min(fewestPlain, own), 0, @base);

                // A segment cuts short a stay that outlasts its warm-up, however often it is sampled, unless that is above a
                // threshold.
                if (Pilots.Cut.WarmUp is { } warmUp && Ieee.Exp(-warmUp / part.Stay) is var remembered)
                {
                    yield return new(
                        $"{probe.Name} for longer than the warm-up", 0, trials > 1 ? 0 : remembered * reward, remembered * @base);
                }
            }
        }
    }
}
