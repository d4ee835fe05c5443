using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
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

    private const int Samples = 512, FewestEntrances = 60, FewestTrials = 32, FewestHits = 20, MostLevels = 1500;

    /// <summary>Probabilities below this have no room in a double.</summary>
    private static readonly double LogSmallest = Math.Log(1e-305);

    private readonly PilotContext pilots;
    private readonly Plan plan;
    private readonly long effort, mostSteps;
    private readonly int importanceColumn;
    private ScalarRandom random;

    /// <param name="effort">The events to spend on a level.</param>
    public LevelPilot(PilotContext pilots, ImportanceFunction importance, long effort = 1 << 16)
    {
        (this.pilots, plan, this.effort) = (pilots, pilots.Plain with { Importance = importance }, effort);
        mostSteps = Math.Max(1 << 16, 2 * LongRun.SegmentPerWarmUp * (plan.Cut.WarmUp ?? 0));
        importanceColumn = pilots.Program(plan, isStage: true).Columns.IndexOf(StageBranching.Importance);
        random = new ScalarRandom(pilots.Rounds.NextKey());
    }

    /// <summary>If given, the pilot goes on to this importance and no further, whatever it meets on the way.</summary>
    public double? Top { get; init; }

    /// <summary>The events to spend on looking for a way up from one level.</summary>
    public long MostEvents { get; init; } = 1 << 26;

    public async Task<LevelProbabilities> Run()
    {
        List<Level> levels = [];
        SavedStates? entrances = null;
        double floor = double.NegativeInfinity, logEntries = 0;
        bool isWhole = true;
        for (long trials = FewestTrials; levels.Count < MostLevels && logEntries > LogSmallest;)
        {
            (var explored, trials) = await Explore(entrances, floor, trials);
            double[] values = [.. ImportanceOf(explored.Samples).Where(double.IsFinite)];
            Array.Sort(values);
            isWhole &= values.All(double.IsInteger);
            double least = values.Take(1).Concat(entrances is null ? [] : ImportanceOf(entrances)).DefaultIfEmpty().Min();
            levels.Add(Measured(new(least, logEntries, 0, explored.Samples), explored.Tally, trials));
            pilots.Progress = $"They climbed to importance {least:G6}, which about one path in {Math.Exp(-logEntries):G2} "
                + $"reaches, and saw none above {values.LastOrDefault(least):G6}.";

            // Higher thresholds are of no use once the event is common here, or once most of it lies below.
            var peak = levels.Where(level => level.IsReliable).MaxBy(level => level.LogReward);
            bool isPast = IsCommon(explored.Tally) || !HoldsMost(levels[^1], peak)
                || levels[^1].LogSteps < levels.Max(level => level.LogHits) - Overshoot;
            if (values.Length == 0 || (Top is { } top ? least >= top : isPast))
                break;
            double ceiling = NextThreshold(values, floor);
            var (higher, used) = await Enter(entrances, floor, ceiling, trials, peak is null ? MostEvents : 8 * effort);
            if (used > trials)
                levels[^1] = Measured(levels[^1], higher.Tally, used);
            if (higher.Entrances.Count == 0)
                break;
            (entrances, floor) = (higher.Entrances, ceiling);
            logEntries += Math.Log((double)entrances.Count / used);
            trials = Math.Max(FewestTrials, Math.Min(trials, trials * effort / Math.Max(explored.Tally.Events, 1)));
        }

        if (logEntries <= LogSmallest)
            pilots.Progress = "They stopped at a probability of 1e-305, the least that can be computed.";
        var best = levels.OrderBy(level => level.IsReliable).ThenBy(level => level.LogReward).Last();
        int count = 1 + levels.FindLastIndex(level => HoldsMost(level, best));
        return new([.. levels.Take(count)], best.LogHits, best.LogReward) { IsWhole = isWhole, Beyond = [.. levels.Skip(count)] };
    }

    // Where rewards are expected values, every step may earn a little.
    private bool IsCommon(Tally tally) =>
        tally.Hits >= Share * tally.Events
        && (pilots.Measure is not { IsLongRun: true, Form: AnswerForm.Probability }
            || tally.Reward >= Share * Share * tally.Base);

    private static bool HoldsMost(Level level, Level? peak) => peak is null || level.LogReward >= peak.LogReward + Math.Log(0.5);

    private Level Measured(Level level, Tally tally, long trials)
    {
        double Log(double count) => level.LogEntries + Math.Log(count / trials);
        return level with
        {
            LogSteps = Log(Math.Max(tally.Events, 1)),
            LogHits = Log(tally.Hits),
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
    private async Task<(Outcome Outcome, long Trials)> Enter(
        SavedStates? entrances, double floor, double ceiling, long trials, long mostEvents)
    {
        var total = new Outcome(Tally.Empty, SavedStates.None, SavedStates.None);
        long used = 0;
        for (; total.Entrances.Count < FewestEntrances && Math.Max(used, total.Tally.Events) < mostEvents; trials = 3 * used)
        {
            if (total is { Entrances.Count: 0, Tally.Hits: >= FewestEntrances })
                break;
            var outcome = await pilots.Rounds.Run(Unit(entrances, floor, ceiling, trials));

            // Trials that ran out of steps come back among the entrances.
            var all = outcome.Entrances;
            int[] risen =
                [.. Enumerable.Range(0, all.Count)
                    .Where(row => all[row][importanceColumn] >= (float)LevelFunction.Edge(ceiling))];
            total = Outcome.Merge([total, outcome with { Entrances = all.Pick(risen.Length, i => risen[i]) }]);
            used += trials;
        }

        return (total, used);
    }

    private WorkUnit Unit(SavedStates? entrances, double floor, double ceiling, long trials) =>
        new(plan, 0, entrances is null ? trials : 0, entrances?.Deal(trials, ref random) ?? SavedStates.None)
        {
            Stage = new(floor, ceiling) { MostSteps = mostSteps },
        };

    private IEnumerable<double> ImportanceOf(SavedStates states) =>
        Enumerable.Range(0, states.Count).Select(row => (double)states[row][importanceColumn]);
}
