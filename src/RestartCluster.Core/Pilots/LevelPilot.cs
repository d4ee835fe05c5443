using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots.Forcing;
using RestartCluster.Core.Plans;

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

    private const int FewestTrials = 32, FewestHits = 20, MostLevels = 1500;

    /// <summary>Fewer sampled states with a way out of a level say too little about its rate.</summary>
    private const int FewestWays = 4;

    /// <summary>Probabilities below this have no room in a double.</summary>
    public static readonly double LogSmallest = Ieee.Log(1e-305);

    private readonly PilotContext pilots;
    private readonly StageTrials trialsOf;
    private readonly long effort;

    /// <param name="effort">The events to spend on a level.</param>
    public LevelPilot(PilotContext pilots, ImportanceFunction importance, long effort = 1 << 16, SharedFunction? shared = null) =>
        (this.pilots, trialsOf, this.effort) = (pilots, new(pilots, importance, shared), effort);

    /// <summary>If given, the pilot goes on to this importance and no further, whatever it meets on the way.</summary>
    public double? Top { get; init; }

    /// <summary>The events to spend on looking for a way up from one level.</summary>
    public long MostEvents { get; init; } = 1 << 26;

    /// <summary>Where trials begin, if not as main trials.</summary>
    public Inflow? Start { get; init; }

    /// <summary>The pilot ends before a level whose entries are rarer than e to this power.</summary>
    public double LogLeast { get; init; } = LogSmallest;

    /// <summary>The steps after which a trial that starts from an entrance state is given up.</summary>
    public long Window { get => trialsOf.Window; init => trialsOf.Window = value; }

    /// <inheritdoc cref="StageTrials.Samples"/>
    public int Samples { get => trialsOf.Samples; init => trialsOf.Samples = value; }

    /// <summary>Whether to find out how long those trials would have stayed, and to count them for that long.</summary>
    public bool MeasuresStays { get; init; }

    public async Task<LevelProbabilities> Run()
    {
        List<Level> levels = [];
        var inflow = Start ?? await pilots.Settled();
        double floor = double.NegativeInfinity;
        bool isWhole = true;
        for (long trials = FewestTrials; levels.Count < MostLevels && (levels.Count == 0 || GoesOn(levels, inflow!));)
        {
            (var explored, trials) = await Explore(inflow, floor, trials);
            double[] values = [.. trialsOf.Importances(explored.Samples).Where(double.IsFinite)];
            Array.Sort(values);
            isWhole &= values.All(double.IsInteger);
            double least = values.Take(1).Concat(levels.Count == 0 ? [] : trialsOf.Importances(inflow!.States))
                .DefaultIfEmpty().Min();
            double logEntries = inflow is { SettledSteps: null } ? inflow.LogEntries : 0;
            var level = new Level(least, logEntries, 0, explored.Samples) { Inflow = inflow };
            var stay = MeasuresStays && levels.Count > 0 ? await MeasureStay(explored.Entrances, floor) : null;
            levels.Add(Measured(level, explored.Tally, trials));
            if (stay is not null)
            {
                var lasting = new Inflow(explored.Entrances, logEntries + Ieee.Log((double)explored.Entrances.Count / trials));
                var later = Measured(new(least, lasting.LogEntries, 0, stay.Samples), stay.Tally, stay.Tally.Events / stay.Steps);
                levels[^1] = levels[^1] with { Lasting = later with { Inflow = lasting } };
            }

            if (level.LogEntries < Ieee.Log(Share))
            {
                pilots.Progress = $"They had followed paths as rare as {Ieee.Exp(level.LogEntries):0e0}, "
                    + $"up to the value {values.LastOrDefault(least):G6} of the importance function.";
            }

            // Higher thresholds are of no use once the event is common here, or once most of it lies below.
            var peak = levels.Where(level => level.IsReliable).MaxBy(level => level.LogReward);
            bool isPast = IsCommon(explored.Tally) || !HoldsMost(levels[^1], peak)
                || levels[^1].LogSteps < levels.Max(level => level.LogHits) - Overshoot;
            if (values.Length == 0 || (Top is { } top ? least >= top : isPast) || stay is { IsRegime: true })
                break;
            double ceiling = NextThreshold(values, floor);
            (inflow, levels[^1]) =
                await Enter(levels[^1], new(floor, ceiling), trials, peak is null ? MostEvents : 8 * effort);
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

    // States that are seldom entered may still hold much of the time.
    private bool GoesOn(List<Level> levels, Inflow next) =>
        next.LogEntries > LogLeast
        || (MeasuresStays && next.LogEntries > LogSmallest && new[] { levels[^1], levels[^1].Lasting }.OfType<Level>().Any(
            last => last.LogSteps > LogLeast || last.LogBase - levels[0].LogBase + levels[0].LogSteps > LogLeast));

    // Where rewards are expected values, every step may earn a little.
    private bool IsCommon(Tally tally) =>
        tally.Hits >= Share * tally.Events
        && (pilots.Measure is not { IsLongRun: true, Form: AnswerForm.Probability }
            || tally.Reward >= Share * Share * tally.Base);

    private static bool HoldsMost(Level level, Level? peak) => peak is null || level.LogReward >= peak.LogReward + Ieee.Log(0.5);

    private Level Measured(Level level, Tally tally, double trials)
    {
        double Log(double count) => level.LogTrials + Ieee.Log(count / trials);
        return level with
        {
            LogSteps = Log(Math.Max(tally.Events, 1)),
            LogHits = Log(tally.Hits),
            LogBase = Log(tally.Base),
            LogReward = Log(Math.Abs(tally.Reward)),
            IsReliable = tally.Hits >= Math.Min(5 * FewestHits, Math.Max(FewestHits, 0.01 * trials))
                && (!pilots.Measure.EarnsOften || tally.Hits >= 0.01 * tally.Events),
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
    private async Task<(Outcome Outcome, long Trials)> Explore(Inflow? entrances, double floor, long trials)
    {
        while (true)
        {
            var outcome = await trialsOf.Sample(entrances, floor, trials);
            long affordable = Math.Max(FewestTrials, trials * effort / Math.Max(outcome.Tally.Events, trials));
            if (affordable < 3 * trials)
                return (outcome, trials);
            trials = affordable;
        }
    }

    // Gathers entrances to the next level, with more trials until there are enough, or until it finds the event instead.
    // The further trials also measure this level better.
    private async Task<(Inflow? Higher, Level Level)> Enter(Level level, Stage stage, long trials, long mostEvents)
    {
        var total = new Outcome(Tally.Empty, SavedStates.None, SavedStates.None);
        long used = 0, givenUp = 0;
        var steps = new Lazy<ForcedStep[]>(() => trialsOf.Steps(level.Samples, rareOnly: pilots.Model is not MarkovModel));
        var from = level.Inflow is { SettledSteps: not null } settled
            ? settled with { States = trialsOf.Below(settled.States, stage.Ceiling) }
            : level.Inflow;
        for (; total.Entrances.Count < FewestEntrances && Math.Max(used, total.Tally.Events) < mostEvents; trials = 3 * used)
        {
            bool isAtTop = Top is null || IsCommon(total.Tally) || (steps.IsValueCreated && pilots.Model is MarkovModel);
            if (isAtTop && total is { Entrances.Count: 0, Tally.Hits: >= FewestEntrances })
                break;
            var (outcome, unfinished) = await trialsOf.Rise(from, stage, trials);
            total = Outcome.Merge([total, outcome]);
            (used, givenUp) = (used + trials, givenUp + unfinished);
            level = used > trials && from == level.Inflow ? Measured(level, total.Tally, used) : level;
            if (total.Entrances.Count < FewestEntrances && total.Tally.Events >= Math.Min(4 * effort, mostEvents)
                && Force(level, steps.Value, stage.Ceiling, SeenPerStep(), LogSteps()) is { } forced)
                return forced;
        }

        double logEntries = LogSteps() + Ieee.Log(SeenPerStep());
        return (total.Entrances.Count > 0 ? new(total.Entrances, logEntries) : null, level);

        double SeenPerStep() => (double)total.Entrances.Count / total.Tally.Events;

        // Each entry ends in one exit, so the steps for each exit are right however early the trials were given up.
        double LogSteps() => level.LogTrials + Ieee.Log(total.Tally.Events / (level.Lasting is null ? used
            : Math.Max(
                trialsOf.Exits(used - givenUp, total.Tally.Events, level.Samples, stage.Floor),
                total.Tally.Events / level.Lasting.Stay / 4)));
    }

    // Goes on with the trials that were given up. They stay for one over the rate at which they leave, which is seen, or known
    // from a rare step, or else measured by a pilot of the way down.
    private async Task<Stay?> MeasureStay(SavedStates givenUp, double floor)
    {
        if (givenUp.Count == 0 || pilots.Measure.Horizon is not null)
            return null;
        var (tally, still, samples) = await trialsOf.Sample(new(givenUp, 0), floor, FewestTrials);
        double exits = trialsOf.Exits(FewestTrials - still.Count, tally.Events, samples, floor);
        if (exits > 0 || !pilots.Measure.MayBeCut)
            return new(tally, samples, tally.Events / (exits > 0 ? exits : FewestTrials), IsRegime: false);
        var down = new LevelPilot(pilots, -trialsOf.Formula, effort, trialsOf.Shared?.Negated)
        {
            Samples = Samples,
            Start = new(still, 0),
            Top = -floor,
            Window = Window,
            MostEvents = MostEvents,
        };
        var lowest = (await down.Run()).Explored.Last();
        double windows = Math.Max(1, Ieee.Exp(-(lowest.Threshold >= -floor ? lowest.LogEntries : LogSmallest / 2)));
        return new(tally, samples, Window * windows, IsRegime: windows > FewestTrials * FewestTrials);
    }

    // Null unless the steps that sampled states could take show most of the way up, or rare ones the way to the event.
    private (Inflow? Higher, Level Level)? Force(
        Level level, ForcedStep[] steps, double ceiling, double seenPerStep, double logSteps)
    {
        var rising = Array.FindAll(
            steps, step => !step.Ends && trialsOf.Reaches(step.To, ceiling) && !trialsOf.Reaches(step.From, ceiling));
        double logReward = logSteps + Ieee.Log(steps.Where(step => step.IsRare).Sum(step => step.Probability * step.Reward));
        bool earns = logReward > level.LogReward && !level.IsReliable;
        if (earns)
            level = level with { LogReward = logReward, LogHits = logReward, IsReliable = true };
        bool areEnough = rising.Length >= FewestWays || (seenPerStep == 0 && rising.Any(step => step.IsRare));
        return areEnough && rising.Sum(step => step.Probability) > seenPerStep / 2
            ? (StepForcing.Enter(rising, logSteps, FewestEntrances), level)
            : earns && seenPerStep == 0 ? (null, level) : null;
    }

    /// <param name="Steps">That a trial which was given up would still take.</param>
    /// <param name="IsRegime">Whether it has come to states that are stable by themselves.</param>
    private sealed record Stay(Tally Tally, SavedStates Samples, double Steps, bool IsRegime);
}
