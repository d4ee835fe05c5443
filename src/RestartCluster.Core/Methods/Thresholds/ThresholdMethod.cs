using RestartCluster.Core.Importance;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Methods.Thresholds;

/// <summary>
/// A method that splits at thresholds. A level pilot gives it those that the user left open, and their retrials.
/// </summary>
internal abstract class ThresholdMethod : Method
{
    /// <summary>Retrials explode if a level gets this many times the main trials' events, and die out at the inverse.</summary>
    private const double MostImbalance = 1e7, NotableImbalance = 300;

    /// <summary>The penalty that makes a plan with a warning lose to any other.</summary>
    private const double WarnedOf = 1e12;

    public override void Validate(PlanRequest request, Model model) => SplittingLevels.Validate(request);

    public override Plan? Read(PlanRequest request) =>
        (ImportanceFunction.Read(request, ImportanceFunction.Importance), SplittingLevels.Read(request)) is ({ } f, { } splits)
            ? Create(request, request.Cut(), splits, null) with { Importance = f }
            : null;

    public override Task<Candidate?> Try(PilotContext pilots, Suggestion suggestion) => Try(pilots, suggestion, pilots.Given);

    /// <param name="given">Fixes thresholds, retrials and the method's own settings.</param>
    public async Task<Candidate?> Try(PilotContext pilots, Suggestion suggestion, PlanRequest given)
    {
        // A long run repays more exact retrials.
        long effort = pilots.Precision < 0.01 && pilots.Given.Get(ImportanceFunction.Importance) is not null ? 1 << 19 : 1 << 16;
        var importance = suggestion.Importance!;
        var levels = await new LevelPilot(pilots, importance, effort).Run();
        if (!levels.ReachesEvent && SplittingLevels.Read(pilots.Given) is null)
            return null;

        var formula = importance.Resolve();
        var splits =
            ThresholdChoice.Complete(given, levels, pilots.Plain.Dynamics(pilots.Model, pilots.Measure).LargestRise(formula));
        if (given.Has(SplittingLevels.RetrialsSetting) && levels.ReachesEvent && !IsBalanced(pilots, splits, levels))
            return null;

        var plan = Create(given, pilots.Cut, splits, levels) with { Importance = importance };
        var run = await (suggestion.IsCompared ? PilotRun.Compare(pilots, plan) : PilotRun.Run(pilots, plan, PilotRun.FirstLook));
        bool isWarnedOf = pilots.Source.Warnings(pilots.Measure.Observe(pilots.Cut), importance.Formula).Any();
        return new($"{Name} with {suggestion.Name}", run, isWarnedOf ? WarnedOf : suggestion.Penalty) { Levels = levels };
    }

    /// <param name="measured">Null where there are no pilots.</param>
    protected abstract Plan Create(PlanRequest given, PathCut cut, SplittingLevels splits, LevelProbabilities? measured);

    private static bool IsBalanced(PilotContext pilots, SplittingLevels splits, LevelProbabilities levels)
    {
        // Thresholds beyond the event need no trials.
        int needed = splits.Thresholds.Count(threshold => threshold <= levels.Levels[^1].Threshold);
        if (ThresholdChoice.LogEffort(splits, levels)[..needed] is not [.., var top] efforts)
            return true;

        double most = efforts.Max(), worst = most > -top ? most : top;
        if (Math.Abs(worst) < Ieee.Log(NotableImbalance))
            return true;

        double[] advised = [.. RetrialChoice.For(levels, splits.Thresholds, splits.Randomised == true)[..needed].Order()];
        bool isBearable = Math.Abs(worst) < Ieee.Log(MostImbalance);
        (isBearable ? pilots.Notes : pilots.Warnings).Add(
            $"The retrials {(worst > 0 ? "explode" : "die out")}: for each event of the main trials there would be "
            + $"{Ieee.Exp(worst):G2} at the threshold {splits.Thresholds[Array.IndexOf(efforts, worst)]:G6}. "
            + $"About {advised[advised.Length / 2]:G3} at each would keep the levels even. "
            + "Leave 'retrials' out, and the pilots choose them.");
        return isBearable;
    }
}
