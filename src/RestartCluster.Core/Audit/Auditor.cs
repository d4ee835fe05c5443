using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Pilots.Forcing;

namespace RestartCluster.Core.Audit;

/// <summary>
/// Measures what lies off the usual way to the event, before any plan is chosen. It follows each alternative, rare step and
/// variable outward by a level pilot, and from points on the way it runs another towards the event. All of it is rough, and none
/// of it enters the estimate.
/// </summary>
internal sealed class Auditor(PilotContext pilots)
{
    private const long Effort = 1 << 12;

    /// <summary>States that are rarer than the event by e to this power add nothing, unless they last.</summary>
    private const double Margin = 12;

    /// <summary>How far to look while no way to the event is known: to 1e-30.</summary>
    private const double LogBlind = -69;

    /// <summary>Every run samples states that are less rare than e to this power. Points lie at least as far apart.</summary>
    private const double Spacing = 3;

    private const int Samples = 96, MostPoints = 6, MostRareSteps = 64, AtOnce = 2;

    /// <summary>Directions that nothing speaks against may cost this many nanoseconds, or so many times the usual way.</summary>
    private const double LeastBudget = 1e8, BudgetInWays = 10;

    private readonly Expr towards = new ImportancePilot(pilots).Suggestions(pilots.Measure.Event).First();
    private readonly long window = pilots.Measure.Horizon is null
        ? Math.Max(1 << 11, 128L * pilots.Model.Variables.Length)
        : StageTrials.WholePath(pilots.Cut);
    private readonly HashSet<StepKind> kindsSeen = [];
    private readonly Queue<ForcedKind> rareSteps = [];
    private double logHits = double.NegativeInfinity;

    /// <summary>False for a second opinion on a method that aims for each alternative by itself, and has found its way.</summary>
    public bool IsThorough { get; init; } = true;

    /// <summary>The events to spend on looking for a way up from one level.</summary>
    private long Patience => 128 * (IsThorough ? window : Math.Min(window, 1 << 12));

    private double LogLeast => double.IsFinite(logHits) ? logHits - Margin : LogBlind;

    private double Spent => pilots.Rounds.Events * pilots.Stages.CostPerEvent;

    public async Task<AuditReport> Run()
    {
        await pilots.Settled();
        double before = Spent;
        var usual = await new LevelPilot(pilots, towards, Effort) { Window = window, MostEvents = 4 * Patience }.Run();
        double budget = Math.Max(LeastBudget, BudgetInWays * (Spent - before));
        logHits = LogWeight(usual.LogHits, usual.LogReward, usual.Levels[0]);
        List<Probe> probes = [];
        foreach (var some in IsThorough ? Directions.OfAlternatives(pilots).Chunk(AtOnce) : [])
            probes.AddRange(await Task.WhenAll(some.Select(direction => Follow(direction, isAlternative: true))));

        FindRareSteps(usual.Explored);

        double[][] seen = [.. usual.States(pilots.Model.Variables.Length).Select(sample => sample.State)];
        budget += Spent;
        foreach (var some in Directions.Of(pilots, usual.Levels[0].Samples, seen).Chunk(AtOnce))
        {
            if (Spent > budget && !some[0].IsSuspect)
                break;
            probes.AddRange(await Task.WhenAll(some.Select(direction => Follow(direction))));
        }

        for (int count = 0; count < MostRareSteps && rareSteps.TryDequeue(out var rare); count++)
        {
            var point = new ProbePoint(0, rare.Inflow) { LogReward = rare.LogReward };
            point = rare.Ends ? point : await Onward(point);
            probes.Add(new($"a rare step changes {rare.Kind.Changed}", null, [point]));
            FindRareSteps(point.Onward?.Levels.Take(1) ?? []);
        }

        return new(pilots, towards, usual, [.. probes]);
    }

    private async Task<Probe> Follow(Direction direction, bool isAlternative = false)
    {
        var outward = await Outward(direction, LogLeast, isAlternative);
        if (pilots.Measure.MayBeCut && !outward.IsStuck && Drift.TurnsOutward(pilots, direction, outward.Explored.Last().Samples))
            outward = await Outward(direction, double.NegativeInfinity, isAlternative);
        Level[] levels = [.. outward.Explored.Skip(1)];
        logHits = levels.Where(level => level.IsReliable)
            .Select(level => LogWeight(level.LogHits, level.LogReward, outward.Levels[0])).Append(logHits).Max();
        if (isAlternative && !outward.ReachesEvent && outward.IsStuck)
            Unreached(direction, outward.Explored.Last());

        double gap = Math.Max(Spacing, -levels.Select(level => level.LogEntries).DefaultIfEmpty().Min() / MostPoints), last =
            gap - Spacing;
        var points = new List<Task<ProbePoint>>();
        foreach (var level in levels)
        {
            bool isDue = !isAlternative
                && (level.LogEntries < last - gap || (level == levels[^1] && level.LogEntries < -Spacing));
            var point = PointOf(level);
            point = level.Lasting is null ? point : point with { Lasting = PointOf(level.Lasting) };
            bool lasts = !isAlternative && level.Lasting?.Stay > window && (isDue || level == levels[^1]);
            points.Add(Measure(point, isDue, lasts));
            last = isDue ? level.LogEntries : last;
            FindRareSteps(isDue ? [level] : []);
        }

        return new(direction.Name, direction.Function, [.. await Task.WhenAll(points)])
        {
            Usual = outward.Explored.TakeWhile((level, i) => i == 0 || level.LogEntries >= 0).Last().Threshold,
        };
    }

    private ProbePoint PointOf(Level level) => new(level.Threshold, level.Inflow!.Thinned(Samples))
    {
        LogReward = level.IsReliable ? level.LogReward : double.NegativeInfinity,
        LogBase = pilots.Measure.MayBeCut ? level.LogBase : double.NegativeInfinity,
        Stay = level.Stay,
    };

    private async Task<ProbePoint> Measure(ProbePoint point, bool isDue, bool lasts)
    {
        point = lasts ? point with { Lasting = await Onward(point.Lasting!) } : point;
        return isDue ? await Onward(point) : point;
    }

    // Hits count for less where their steps are shorter than the usual ones.
    private double LogWeight(double logHits, double logReward, Level first) =>
        pilots.Measure is { IsLongRun: true, Form: AnswerForm.Probability }
            ? Math.Min(logHits, logReward - first.LogBase + first.LogSteps)
            : logHits;

    private Task<LevelProbabilities> Outward(Direction direction, double logLeast, bool isAlternative) =>
        new LevelPilot(pilots, direction.Function, Effort, direction.Shared)
        {
            Samples = Samples,
            Top = direction.Top,
            LogLeast = Math.Max(logLeast, LevelPilot.LogSmallest),
            Window = window,
            MeasuresStays = true,
            MostEvents = isAlternative ? ImportancePilot.MostEvents : Patience,
        }.Run();

    // A model whose step is code may have steps too rare to find, so only that much is known of what lies above.
    private void Unreached(Direction direction, Level highest)
    {
        if (pilots.Model is not MarkovModel && highest.LogEntries + ImportancePilot.LogRarestStep > logHits
            && double.IsFinite(logHits))
        {
            pilots.Warnings.Add(
                $"The pilots found no way in which {direction.Name}, so the estimate may lack that part of the event. "
                + "Leave it out if it cannot happen, or estimate it by itself.");
        }
    }

    // Trials from a point run for one window, so where paths stay longer, what they earn is scaled up.
    private async Task<ProbePoint> Onward(ProbePoint point)
    {
        double logScale = Ieee.Log(Math.Max(1, point.Stay / window));
        var onward = await new LevelPilot(pilots, towards, Effort)
        {
            Start = point.Inflow with { States = pilots.Afresh(point.Inflow.States) },
            Samples = Samples,
            LogLeast = LogLeast - logScale,
            Window = window,
            MostEvents = Patience,
        }.Run();
        double logReward =
            onward.Levels[^1].IsReliable || onward.Levels.Length == 1 ? onward.LogReward + logScale : onward.LogReward;
        logReward = pilots.Measure.IsPathProbability ? Math.Min(logReward, point.Inflow.LogEntries) : logReward;
        return point with { LogReward = Math.Max(point.LogReward, logReward), Onward = onward.Thinned(AuditReport.States) };
    }

    // Each kind of step is forced where it is first possible, which is where it happens most.
    private void FindRareSteps(IEnumerable<Level> levels)
    {
        foreach (var level in levels.TakeWhile(_ => kindsSeen.Count != (pilots.Model as MarkovModel)?.Transitions.Length))
        {
            var kinds = pilots.Forcing.Possible(level.Samples).GroupBy(possible => possible.Step.Kind)
                .Where(same => kindsSeen.Add(same.Key) && same.All(possible => possible.Step.IsRare))
                .OrderByDescending(same => same.Sum(possible => possible.Step.Probability));
            foreach (var same in kinds)
            {
                ForcedStep[] forced = [.. same.Select(pilots.Forcing.Force)];
                var all = StepForcing.Enter(forced, level.LogSteps, LevelPilot.FewestEntrances);
                var inflow = forced.Where(step => !step.Ends).ToArray() is [_, ..] goingOn
                    ? StepForcing.Enter(goingOn, level.LogSteps, LevelPilot.FewestEntrances)
                    : all;
                double logReward = level.LogSteps + Ieee.Log(forced.Sum(step => step.Probability * step.Reward));
                if (all.LogEntries > LogLeast && same.Key.Changed.Length > 0)
                    rareSteps.Enqueue(new(same.Key, inflow, logReward, Array.TrueForAll(forced, step => step.Ends)));
            }
        }
    }

    /// <param name="LogReward">ln of what the step itself earns.</param>
    /// <param name="Ends">Whether no path goes on after it.</param>
    private sealed record ForcedKind(StepKind Kind, Inflow Inflow, double LogReward, bool Ends);
}
