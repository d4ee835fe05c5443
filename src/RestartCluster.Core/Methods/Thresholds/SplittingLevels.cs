using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Methods.Thresholds;

/// <summary>Where trials are split, and into how many.</summary>
/// <param name="Thresholds">T_i, rising. Level i is T_i ≤ Φ &lt; T_i+1.</param>
/// <param name="Retrials">R_i, the trials that go on from threshold i, the one that reached it included. One serves all.</param>
/// <param name="Randomised">Whether the pilots may choose fractional retrials, which are rounded at random at each split.</param>
internal sealed record SplittingLevels(
    ImmutableArray<double> Thresholds, ImmutableArray<double> Retrials, bool? Randomised = null)
{
    public const int MostThresholds = 10_000, MostRetrials = 1_000_000;

    public static readonly Setting<ImmutableArray<double>?> ThresholdsSetting = new("thresholds", given =>
        given!.Value.Length > MostThresholds ? $"there may be at most {MostThresholds} thresholds"
        : !given.Value.All(double.IsFinite) ? "each threshold must be a finite number"
        : given.Value.Zip(given.Value.Skip(1)).Where(pair => pair.First >= pair.Second)
            .Select(pair => $"the thresholds must rise, but {pair.Second} follows {pair.First}").FirstOrDefault());

    public static readonly Setting<ImmutableArray<double>?> RetrialsSetting = new("retrials", given => given!.Value
        .Where(count => count is not (>= 1 and <= MostRetrials))
        .Select(count => $"retrials must be from 1 to {MostRetrials}, but is {count}").FirstOrDefault());

    public static readonly Setting<bool?> RandomisedSetting = new("randomised");

    public static readonly ImmutableArray<Setting> Settings =
        [ImportanceFunction.Importance, ThresholdsSetting, RetrialsSetting, RandomisedSetting];

    public IEnumerable<double> RetrialsByThreshold =>
        Retrials is [var same] ? Enumerable.Repeat(same, Thresholds.Length) : Retrials;

    /// <summary>Null unless the request gives both thresholds and retrials.</summary>
    public static SplittingLevels? Read(PlanRequest request) =>
        (request.Get(ThresholdsSetting), request.Get(RetrialsSetting)) is ({ } thresholds, { } retrials)
            ? new(thresholds, retrials, request.Get(RandomisedSetting))
            : null;

    public static void Validate(PlanRequest request)
    {
        int? thresholds = request.Get(ThresholdsSetting)?.Length, retrials = request.Get(RetrialsSetting)?.Length;
        Require(
            retrials is null or 1 || retrials == (thresholds ?? Math.Clamp(retrials.Value, 1, MostThresholds)),
            RetrialsSetting.Place,
            $"there are {retrials} retrials for {thresholds} thresholds; give one for each, or one for all");
        Require(
            !(Read(request)?.RetrialsByThreshold.Sum(Ieee.Log10) > 305),
            RetrialsSetting.Place,
            "the retrials explode: their product is above 1e305, far more than any probability here calls for");
    }

    public static string ExplainNoHit(ImmutableArray<double> thresholds, Tally total)
    {
        if (thresholds.IsEmpty || total.Levels.IsEmpty)
            return "";

        int reached = total.Levels.Index().Last(level => level.Item.Entries > 0).Index;
        return reached == thresholds.Length
            ? "Trials reached the last threshold, so more are needed above it."
            : $"The retrials die out: none reached threshold {reached + 1} of {thresholds.Length}, at {thresholds[reached]:G6}. "
                + "Give more, or leave 'retrials' out.";
    }

    /// <param name="retrials">By level, from level 0.</param>
    /// <param name="conditional">The conditional probability of a level above 0.</param>
    public static ImmutableArray<LevelRow> Table(
        ImmutableArray<double> thresholds, Tally total, double[] retrials, Func<int, double> conditional)
    {
        double counted = Math.Max(1, total.Levels.Sum(level => level.Events));
        return [.. total.Levels.Select((level, i) => new LevelRow(
            i == 0 ? null : thresholds[i - 1], retrials[i], level.Entries, level.Hits, i == 0 ? 1 : conditional(i),
            level.Events / counted)
        {
            Events = (long)(level.Events / counted * total.Events),
        })];
    }

    public PlanRequest Write(PlanRequest request) =>
        request.With(ThresholdsSetting, Thresholds).With(RetrialsSetting, Retrials).With(RandomisedSetting, Randomised);
}
