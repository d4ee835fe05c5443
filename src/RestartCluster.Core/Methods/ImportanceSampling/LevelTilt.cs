using RestartCluster.Core.Expressions;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Solving;

namespace RestartCluster.Core.Methods.ImportanceSampling;

/// <summary>Turns an importance function, or RESTART's levels, into a tilt (2006 paper, section 4.4).</summary>
internal static class LevelTilt
{
    /// <returns>ln V, or null if the importance does not lead to the event.</returns>
    public static async Task<Expr?> Of(PilotContext pilots, Expr importance)
    {
        var measured = await new LevelPilot(pilots, importance).Run();
        if (!measured.ReachesEvent)
            return null;
        var (given, top) = (pilots.Given, measured.Levels[^1]);
        if (!given.Has(SplittingLevels.ThresholdsSetting) && !given.Has(SplittingLevels.RetrialsSetting))
        {
            // V is inversely as the flow into a level. The line through the lowest and highest levels stops rising at the event.
            var low = measured.Levels[Math.Min(1, measured.Levels.Length - 1)];
            double slope = top.Threshold > low.Threshold
                ? (low.LogEntries - top.LogEntries) / (top.Threshold - low.Threshold)
                : 1;
            double atTop = measured.LogReward - top.LogEntries;
            var line = (Digits.Round(slope, 4) * importance) + Digits.Round(atTop - (slope * top.Threshold), 4);
            return Expr.Min(line, Digits.Round(Math.Max(0, atTop + 1), 3));
        }

        // V is in proportion to r_i, the trials that stand for one at level i.
        var levels = ThresholdChoice.Complete(given, measured, 0);
        var rise = Expr.Sum(
            levels.Thresholds.Zip(levels.RetrialsByThreshold, (t, r) => Expr.If(importance >= t, Ieee.Log(r), 0)));
        if (pilots.Measure.Timeless is { } timeless)
            pilots.Notes.Add(Judge(new((MarkovModel)pilots.Model, timeless, pilots.Cut), rise, measured));

        return rise - levels.RetrialsByThreshold.Sum(Ieee.Log);
    }

    // The mapping multiplies each probability by r(to) / r(from). They must still sum to 1, but for steps that lose the path.
    private static string Judge(Balance balance, Expr logTrials, LevelProbabilities measured)
    {
        string[] names = [.. balance.Model.Variables.Select(variable => variable.Name)];
        Expr Share(Func<Transition, Expr, Expr> factor) =>
            Expr.Sum(balance.Terms.Select(t => t.Transition.GuardedRate * factor(t.Transition, t.Ends & !(t.Reward > 0))))
            / Expr.Sum(balance.Terms.Select(t => t.Transition.GuardedRate));
        var sum = Share((transition, loses) => Expr.If(loses, 0, Expr.Exp(logTrials.Change(transition.Updates)))).Compile(names);
        var lost = Share((_, loses) => loses).Compile(names);
        double Misfit(double[] state) => lost(state) > 0 ? sum(state) - 1 : Math.Abs(sum(state) - 1);
        double[] worst = measured.States(names.Length).Select(sample => sample.State).MaxBy(Misfit)!;
        string where = string.Join(", ", names.Zip(worst, (name, value) => $"{name} = {value}").Take(8));
        return Misfit(worst) < 1e-6
            ? "The levels map exactly onto a change of measure."
            : $"It is impossible to map these levels exactly onto a change of measure: at {where} the tilted probabilities "
                + $"would sum to {sum(worst):G4}. They are scaled to 1, which adds no bias, but a path's weight then depends on "
                + "more than its level.";
    }
}
