using RestartCluster.Core.CutSets;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Exact;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Estimation;

/// <summary>Puts the state of an estimation into a result, with its warnings in words.</summary>
internal static class Reporting
{
    /// <summary>The inefficiency factor f_V of a good function is in the tens, where hits come in bursts.</summary>
    private const double PoorImportance = 1000;

    public static Result DuringPilots(Experiment experiment, PilotContext? pilots, StopCause cause)
    {
        long events = pilots?.Events ?? 0;
        var result = Blank(experiment) with { Events = events, PilotEvents = events };
        if (cause == StopCause.None)
            return result;
        if (pilots?.Provisional is not { Run: { Ratio.Contributors: > 1, Total.Overrun: false } run } best)
            return result with
            {
                Warnings =
                [
                    $"{Why(cause)} during the pilots, the short runs that choose a method, so there is no estimate. "
                        + $"{pilots?.Progress} Allow more time.".TrimStart(),
                ],
            };

        var decided = new PilotOutcome(run.Plan, events, [], []) { Findings = best.Unsampled?.Findings ?? [] };
        var batches = run.Tallies.Aggregate(Batches.None, (all, tally) => all.Add(new(tally.Base, tally.Rewards)));
        return result with
        {
            Estimate = new Assessment(experiment, new(decided, batches, run.Total)).Estimate,
            Method = run.Plan.Method,
            Hits = run.Total.Hits,
            Warnings =
            [
                $"{Why(cause)} while plans were being compared. This rough estimate is from a short run of the best so far. "
                    + "Allow more time.",
            ],
        };
    }

    public static Result Of(Experiment experiment, Checkpoint checkpoint, bool isFinished, StopCause cause)
    {
        var (decided, total) = (checkpoint.Pilots, checkpoint.Total);
        if (decided.Solution is { } solution)
            return Solved(experiment, decided, solution);
        var assessment = new Assessment(experiment, checkpoint);
        bool converged = isFinished && assessment.Converges;
        var result = Blank(experiment) with
        {
            Estimate = assessment.Estimate,
            Nines = Nines(experiment, assessment.Estimate),
            Converged = converged,
            Method = decided.Plan?.Method ?? experiment.Request.Method,
            Events = decided.PilotEvents + total.Events,
            PilotEvents = decided.PilotEvents,
            Replications = checkpoint.Batches.Replications,
            EffectiveSampleSize = decided.Plan is { ChangesRates: true } && total.Hits > 0
                ? assessment.EffectiveSampleSize
                : null,
            Hits = total.Hits,
            Plan = decided.Plan?.ToRequest(),
            Notes = decided.Notes,
            Warnings = converged || (!isFinished && cause == StopCause.None)
                ? decided.Warnings
                : [.. decided.Warnings, .. Shortfall(experiment, checkpoint, assessment, isFinished ? StopCause.None : cause)],
            Others = experiment.Measure is DelayQuantile
                ? []
                : [.. experiment.Measure.Others.Select((e, i) => new NamedEstimate(e.Name, assessment.EstimateOf(i), e.X))],
            History = (isFinished || cause != StopCause.None) && !experiment.Stop.Pauses
                ? [.. History(experiment, checkpoint)]
                : [],
            Levels = checkpoint.Latest.Plan?.Levels(checkpoint.Latest.Tally) ?? [],
            Breakdown = (isFinished || cause != StopCause.None) && total is { Hits: > 0, Overrun: false }
                ? decided.Plan?.Breakdown(experiment.Model.Compile(), experiment.Measure, total, experiment.Stop.Confidence)
                : null,
            Alternatives = Shares(experiment.Measure, [.. total.Rewards.Skip(1 + experiment.Measure.Others.Length)]),
        };
        bool hasEnded = isFinished || cause != StopCause.None;
        return hasEnded && experiment.Request.Get(ImportanceFunction.Importance) is not null
            && Efficiency.Of(result) is { Importance: > PoorImportance } loss
            ? result with { Converged = false, Warnings = result.Warnings.Add(Uneven(loss.Importance)) }
            : result;
    }

    private static Result Solved(Experiment experiment, PilotOutcome decided, Solution solution)
    {
        bool isPrecise = solution.Values[0].Precision <= experiment.Stop.Precision;
        return Blank(experiment) with
        {
            Estimate = solution.Values[0],
            Nines = Nines(experiment, solution.Values[0]),
            Converged = isPrecise && decided.Warnings.IsEmpty,
            Method = ExactMethod.Word,
            Events = decided.PilotEvents,
            PilotEvents = decided.PilotEvents,
            Notes = decided.Notes,
            Warnings = isPrecise || !decided.Warnings.IsEmpty
                ? decided.Warnings
                : ["The numerical error of the solution is larger than the precision asked."],
            Others =
                [.. experiment.Measure.Others.Zip(solution.Values.Skip(1), (e, value) => new NamedEstimate(e.Name, value, e.X))],
            Alternatives = Shares(experiment.Measure, solution.Shares),
            Breakdown = solution.Shares.IsEmpty
                ? null
                : CutSetSystem.Of(experiment.Model.Compile(), experiment.Measure)?.Parts.Solved(solution.Shares),
        };
    }

    private static ImmutableArray<AlternativeShare> Shares(Measure measure, ImmutableArray<double> parts) =>
        parts.Sum() is > 0 and var whole
            ? [.. measure.Alternatives.Zip(parts, (alternative, part) => new AlternativeShare($"{alternative}", part / whole))]
            : [];

    private static double? Nines(Experiment experiment, Estimate estimate) =>
        experiment is { Model: FaultTreeModel, Measure.Form: AnswerForm.Probability } && estimate.Value is > 0 and < 0.1
            ? -Ieee.Log10(estimate.Value)
            : null;

    private static string Uneven(double loss) =>
        "The importance varies widely within a level: states of one level differ so much in their chance of the event that the "
        + $"run needs about {loss:G2} times the work of an even function, and may miss the paths that matter. "
        + "Add the variables that lead to the event, or try 'importance: learned'.";

    private static Result Blank(Experiment experiment) =>
        new(Assessment.Unknown(experiment.Measure), experiment.Stop.Confidence, false, experiment.Request.Method,
        experiment.Seed);

    private static IEnumerable<PastEstimate> History(Experiment experiment, Checkpoint checkpoint)
    {
        const int Points = 40;
        var (batches, total) = (checkpoint.Batches, checkpoint.Total);
        var counts = Enumerable.Range(1, Points).Select(point => batches.Items.Count * point / Points).Where(count => count >= 2);
        foreach (int count in counts.Distinct())
        {
            var past = batches.First(count);
            long roots = (long)(total.Roots * (past.Items.Sum(batch => batch.Base) / batches.Items.Sum(batch => batch.Base)));
            yield return new(
                past.Replications,
                new Assessment(experiment, new(checkpoint.Pilots, past, total with { Roots = roots })).Estimate);
        }
    }

    public static string Why(StopCause cause) =>
        cause == StopCause.TimeLimit ? "The time limit ended the run" : "The run was interrupted";

    private static IEnumerable<string> Shortfall(
        Experiment experiment, Checkpoint checkpoint, Assessment assessment, StopCause cause)
    {
        if (checkpoint is not { Pilots.Plan: { } plan, Total: var total })
            yield break;
        if (cause != StopCause.None)
            yield return $"{Why(cause)} before it converged to {100 * experiment.Stop.Precision:G3}%.";
        if (total.Overrun)
            yield return Overrun(plan, total);
        else if (total.Hits == 0)
            yield return $"The event was not seen in {total.Events:N0} events. {plan.ExplainNoHit(total)}".TrimEnd();
        else if (assessment.IsAtFinest)
            yield return "The kernel computes in single precision, which allows no narrower interval than this.";
        foreach (string warning in assessment.Warnings)
            yield return warning;
    }

    private static string Overrun(Plan plan, Tally total) => total.Levels.Skip(1).Any(level => level.Entries > 100 * total.Roots)
        ? "The retrials explode: more trials start at each threshold than fall back. Give fewer, or leave 'retrials' out."
        : plan.ChangesRates
        ? "Under this tilt a path does not end, or splits without bound. Leave the tilt to the pilots."
        : Planner.EndlessPath;
}
