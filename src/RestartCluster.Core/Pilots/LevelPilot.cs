using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Pilots.Forcing;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Pilots;

/// <summary>
/// Measures an importance function level by level, until the event is reached. Each level runs a fixed effort from the states
/// in which trials entered it, so the cost grows with the number of levels and not with the rarity, and nothing can explode.
/// </summary>
internal sealed class LevelPilot
{
    /// <summary>Enough to see the way, if not to set retrials by.</summary>
    public const long SmallEffort = 1 << 14;

    /// <summary>The share of a level's steps that lie at or above the next threshold.</summary>
    private const double Share = 0.2;

    /// <summary>A level whose steps are rarer than hits by e to this power is too high, however few hits were seen.</summary>
    private const double Overshoot = 3;

    public const int FewestEntrances = 60;

    private const int Samples = 512, FewestTrials = 32, FewestHits = 20, MostLevels = 1500;

    /// <summary>Fewer trials that leave a level, or sampled states with a way out of it, say too little about its rate.</summary>
    private const int FewestWays = 4;

    /// <summary>Probabilities below this have no room in a double.</summary>
    public static readonly double LogSmallest = Math.Log(1e-305);

    private readonly PilotContext pilots;
    private readonly Plan plan;
    private readonly long effort;
    private readonly int importanceColumn;
    private ScalarRandom random;

    /// <param name="effort">The events to spend on a level.</param>
    public LevelPilot(PilotContext pilots, ImportanceFunction importance, long effort = 1 << 16)
    {
        (this.pilots, plan, this.effort) = (pilots, pilots.PlainWith(importance), effort);
        Window = WholePath;
        importanceColumn = pilots.Stages.Columns.IndexOf(StageBranching.Importance);
        random = new ScalarRandom(pilots.Rounds.NextKey());
    }

    /// <summary>If given, the pilot goes on to this importance and no further, whatever it meets on the way.</summary>
    public double? Top { get; init; }

    /// <summary>The events to spend on looking for a way up from one level.</summary>
    public long MostEvents { get; init; } = 1 << 26;

    /// <summary>Where trials begin, if not as main trials.</summary>
    public Inflow? Start { get; init; }

    /// <summary>The pilot ends before a level whose entries are rarer than e to this power.</summary>
    public double LogLeast { get; init; } = LogSmallest;

    /// <summary>The steps after which a trial that starts from an entrance state is given up.</summary>
    public long Window { get; init; }

    /// <summary>Whether to find out how long those trials would have stayed, and to count them for that long.</summary>
    public bool MeasuresStays { get; init; }

    private long WholePath => Math.Max(1 << 16, 2 * LongRun.SegmentPerWarmUp * (plan.Cut.WarmUp ?? 0));

    public async Task<LevelProbabilities> Run()
    {
        List<Level> levels = [];
        var inflow = Start;
        double floor = double.NegativeInfinity;
        bool isWhole = true;
        for (long trials = FewestTrials; levels.Count < MostLevels && (levels.Count == 0 || inflow!.LogEntries > LogLeast);)
        {
            (var explored, trials) = await Explore(inflow?.States, floor, trials);
            double[] values = [.. ImportanceOf(explored.Samples).Where(double.IsFinite)];
            Array.Sort(values);
            isWhole &= values.All(double.IsInteger);
            double least = values.Take(1).Concat(levels.Count == 0 ? [] : ImportanceOf(inflow!.States)).DefaultIfEmpty().Min();
            double? stay = MeasuresStays && levels.Count > 0 ? await Stay(explored.Entrances, floor) : null;
            double stretch = 1 + (explored.Entrances.Count * stay / explored.Tally.Events ?? 0);
            var level = new Level(least, inflow?.LogEntries ?? 0, 0, explored.Samples) { Inflow = inflow, Stay = stay };
            levels.Add(Measured(level, explored.Tally, trials / stretch));
            pilots.Progress = $"The highest importance that they saw was {values.LastOrDefault(least):G6}, "
                + $"at a level that paths enter with probability {Math.Min(1, Math.Exp(level.LogEntries)):G2}.";

            // Higher thresholds are of no use once the event is common here, or once most of it lies below.
            var peak = levels.Where(level => level.IsReliable).MaxBy(level => level.LogReward);
            bool isPast = IsCommon(explored.Tally) || !HoldsMost(levels[^1], peak)
                || levels[^1].LogSteps < levels.Max(level => level.LogHits) - Overshoot;
            if (values.Length == 0 || (Top is { } top ? least >= top : isPast))
                break;
            double ceiling = NextThreshold(values, floor);
            (inflow, levels[^1]) =
                await Enter(levels[^1], new(floor, ceiling), trials, stretch, peak is null ? MostEvents : 8 * effort);
            if (inflow is null)
                break;
            floor = ceiling;
            trials = Math.Max(FewestTrials, Math.Min(trials, trials * effort / Math.Max(explored.Tally.Events, 1)));
        }

        if (inflow?.LogEntries <= LogSmallest)
            pilots.Progress = "They stopped at a probability of 1e-305, below which a value is too small to compute.";
        var best = levels.OrderBy(level => level.IsReliable).ThenBy(level => level.LogReward).Last();
        int count = 1 + levels.FindLastIndex(level => HoldsMost(level, best));
        return new([.. levels.Take(count)], best.LogHits, best.LogReward)
        {
            IsWhole = isWhole,
            Beyond = [.. levels.Skip(count)],
            IsStuck = inflow is null,
        };
    }

    // Where rewards are expected values, every step may earn a little.
    private bool IsCommon(Tally tally) =>
        tally.Hits >= Share * tally.Events
        && (pilots.Measure is not { IsLongRun: true, Form: AnswerForm.Probability }
            || tally.Reward >= Share * Share * tally.Base);

    private static bool HoldsMost(Level level, Level? peak) => peak is null || level.LogReward >= peak.LogReward + Math.Log(0.5);

    private Level Measured(Level level, Tally tally, double trials)
    {
        double Log(double count) => level.LogEntries + Math.Log(count / trials);
        return level with
        {
            LogSteps = Log(Math.Max(tally.Events, 1)),
            LogHits = Log(tally.Hits),
            LogBase = Log(tally.Base),
            LogReward = Log(Math.Abs(tally.Reward)),
            IsReliable = tally.Hits >= Math.Min(5 * FewestHits, Math.Max(FewestHits, 0.01 * trials))
                && (!pilots.Measure.IsLongRun || tally.Hits >= 0.01 * tally.Events),
        };
    }

    // The least value that leaves about the wanted share at or above it; if no step rose that far, anything higher.
    private static double NextThreshold(double[] sorted, double floor)
    {
        double quantile = sorted[(int)(sorted.Length * (1 - Share))], margin = 1e-4 * Math.Max(Math.Abs(quantile), 1e-2);
        bool isCommon = Array.IndexOf(sorted, quantile) < sorted.Length * (1 - (2.6 * Share));
        return isCommon || quantile < floor + margin ? quantile + margin : quantile;
    }

    // Runs a level with as many trials as the effort pays for.
    private async Task<(Outcome Outcome, long Trials)> Explore(SavedStates? entrances, double floor, long trials)
    {
        while (true)
        {
            var unit = Unit(entrances, floor, double.PositiveInfinity, trials);
            var outcome = await pilots.Rounds.Run(unit with { Samples = Samples });
            long affordable = Math.Max(FewestTrials, trials * effort / Math.Max(outcome.Tally.Events, trials));
            if (affordable < 3 * trials)
                return (outcome, trials);
            trials = affordable;
        }
    }

    // Gathers entrances to the next level, with more trials until there are enough, or until it finds the event instead.
    // The further trials also measure this level better.
    private async Task<(Inflow? Higher, Level Level)> Enter(
        Level level, Stage stage, long trials, double stretch, long mostEvents)
    {
        var total = new Outcome(Tally.Empty, SavedStates.None, SavedStates.None);
        bool mayForce = true;
        long used = 0;
        for (; total.Entrances.Count < FewestEntrances && Math.Max(used, total.Tally.Events) < mostEvents; trials = 3 * used)
        {
            if (total is { Entrances.Count: 0, Tally.Hits: >= FewestEntrances })
                break;
            var outcome = await pilots.Rounds.Run(Unit(level.Inflow?.States, stage.Floor, stage.Ceiling, trials));

            // Trials that ran out of steps come back among the entrances.
            var all = outcome.Entrances;
            int[] risen = [.. Enumerable.Range(0, all.Count).Where(row => Reaches(all[row][importanceColumn], stage.Ceiling))];
            total = Outcome.Merge([total, outcome with { Entrances = all.Pick(risen.Length, i => risen[i]) }]);
            level = used > 0 ? Measured(level, total.Tally, (used + trials) / stretch) : level;
            used += trials;
            if (mayForce && total.Entrances.Count < FewestEntrances && total.Tally.Events >= Math.Min(4 * effort, mostEvents))
            {
                mayForce = false;
                if (Force(level, stage.Ceiling, (double)total.Entrances.Count / total.Tally.Events) is { } forced)
                    return forced;
            }
        }

        double logEntries = level.LogEntries + Math.Log(total.Entrances.Count * stretch / used);
        return (total.Entrances.Count > 0 ? new(total.Entrances, logEntries) : null, level);
    }

    // Null unless rare steps make most of the way up, or to the event.
    private (Inflow? Higher, Level Level)? Force(Level level, double ceiling, double seenPerStep)
    {
        var (forcing, importance) = (pilots.Forcing, Importance());
        ForcedStep[] rare = [.. forcing.Possible(level.Samples).Where(possible => possible.Step.IsRare).Select(forcing.Force)];
        ForcedStep[] rising = [.. rare.Where(
            step => !step.Ends && Reaches(step.To[importanceColumn] = (float)importance(step.To), ceiling)
                && !Reaches(step.From[importanceColumn], ceiling))];
        double logReward = level.LogSteps + Math.Log(rare.Sum(step => step.Probability * step.Reward));
        bool earns = logReward > level.LogReward && !level.IsReliable;
        if (earns)
            level = level with { LogReward = logReward, LogHits = logReward, IsReliable = true };
        return rising.Sum(step => step.Probability) > seenPerStep / 2 && (seenPerStep == 0 || rising.Length >= FewestWays)
            ? (StepForcing.Enter(rising, level.LogSteps, FewestEntrances), level)
            : earns && seenPerStep == 0 ? (null, level) : null;
    }

    // The steps that trials which were given up would still have taken: one over the rate at which such trials leave. That rate
    // is seen, or known from a rare step, or else measured by a pilot of the way down.
    private async Task<double?> Stay(SavedStates lasting, double floor)
    {
        if (lasting.Count == 0)
            return null;
        var (tally, still, samples) =
            await pilots.Rounds.Run(Unit(lasting, floor, double.PositiveInfinity, FewestTrials) with { Samples = Samples });
        double left = FewestTrials - still.Count;
        if (left < FewestWays)
        {
            var (forcing, importance) = (pilots.Forcing, Importance());
            left = Math.Max(left, tally.Events * forcing.Possible(samples).Where(p => p.Step.IsRare).Select(forcing.Force)
                .Where(step => step.Ends || !Reaches(importance(step.To), floor)).Sum(step => step.Probability));
        }

        if (left > 0 || !pilots.Measure.MayBeCut)
            return tally.Events / (left > 0 ? left : FewestTrials);
        var down = new LevelPilot(pilots, -plan.Importance!.Formula!, effort)
        {
            Start = new(still, 0),
            Top = -floor,
            Window = Window,
            MostEvents = MostEvents,
        };
        var lowest = (await down.Run()).Explored.Last();
        return Window * Math.Exp(-(lowest.Threshold >= -floor ? lowest.LogEntries : LogSmallest / 2));
    }

    private Func<float[], double> Importance() =>
        pilots.Forcing.Reader(plan.Importance!.Resolve(pilots.Model, pilots.Measure, plan.Cut));

    private static bool Reaches(double importance, double threshold) => (float)importance >= (float)LevelFunction.Edge(threshold);

    private WorkUnit Unit(SavedStates? entrances, double floor, double ceiling, long trials) =>
        new(plan, 0, entrances is null ? trials : 0, entrances?.Deal(trials, ref random) ?? SavedStates.None)
        {
            Stage = new(floor, ceiling) { MostSteps = entrances is null ? WholePath : Window },
        };

    private IEnumerable<double> ImportanceOf(SavedStates states) =>
        Enumerable.Range(0, states.Count).Select(row => (double)states[row][importanceColumn]);
}
