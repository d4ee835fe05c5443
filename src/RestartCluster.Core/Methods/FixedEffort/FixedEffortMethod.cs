using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Stages;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Models;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Methods.FixedEffort;

/// <summary>
/// Fixed effort (1998 paper): each stage runs a set number of trials, shared among the entrance states that it got.
/// </summary>
internal sealed class FixedEffortMethod : StagedMethod
{
    /// <summary>How a stage's trials are dealt among the entrance states.</summary>
    public static readonly Setting<string?> Assignment = new("assignment") { Words = ["fixed", "random"] };

    /// <summary>The trials of each stage for each main trial. One value serves all.</summary>
    public static readonly Setting<ImmutableArray<double>?> Effort = new(
        "effort", efforts => efforts!.Value.All(e => e is > 0 and <= 1e6) ? null : "each effort must be above 0, up to 1e6")
    {
        Words = ["equal", "optimal"],
    };

    public const string Word = "fixed-effort";

    public override string Name => Word;

    public override ImmutableArray<Setting> Settings => [Assignment, Effort, StagedPlan.TruncationSetting];

    public override ImmutableArray<Setting> Borrows(PlanRequest request) => SplittingLevels.Settings[..2];

    public override void Validate(PlanRequest request, Model model)
    {
        int? efforts = request.Get(Effort)?.Length, thresholds = request.Get(SplittingLevels.ThresholdsSetting)?.Length;
        InvalidExperimentException.Require(
            efforts is null or 1 || (thresholds ?? efforts) == efforts,
            Effort.Place,
            $"there are {efforts} efforts for {thresholds} thresholds; give one each, or one for all");
    }

    public override Plan? Read(PlanRequest request) =>
        ImportanceFunction.Read(request, ImportanceFunction.Importance) is { } importance
        && (request.Get(SplittingLevels.ThresholdsSetting), request.Get(Effort)) is ({ } thresholds, { } efforts)
            ? new EffortPlan(request.Cut(), thresholds, request.Get(StagedPlan.TruncationSetting), efforts, IsRandom(request))
            { Importance = importance }
            : null;

    public override async Task<Plan> Finish(PilotContext pilots, Candidate best)
    {
        var (given, pilot) = (pilots.Given, new StagePilot(pilots, best.Levels!));
        var plan = new EffortPlan(pilots.Cut, [], null, [1], IsRandom(given)) { Importance = best.Run.Plan.Importance };
        var thresholds = given.Get(SplittingLevels.ThresholdsSetting)
            ?? (given.Get(Effort)?.Length is { } count and not 1 ? ThresholdChoice.Evenly(best.Levels!, count) : null);
        var stages = await pilot.Run(thresholds, (close, depth) => plan with { Thresholds = close, Truncation = depth });

        // Eq. 5: r_i in proportion to sqrt((1 - p_i) / p_i).
        plan = plan with
        {
            Thresholds = thresholds ?? [.. stages.Skip(1).Select(stage => stage.Threshold)],
            Truncation = pilot.Truncation(stages),
            Efforts = given.Get(Effort) ?? (given.Word(Effort) == "equal" || stages.Count == 1
                ? [1]
                : [.. stages.Skip(1).Select(stage => Digits.Round(Math.Sqrt(stage.Odds / stages[0].Odds), 2))]),
        };
        const long Many = 1 << 20;
        double[] efforts = [1, .. Enumerable.Range(1, stages.Count - 1).Select(stage => (double)plan.Trials(stage, Many) / Many)];
        return pilot.Sized(plan, stages, efforts, mayBeSmall: false);
    }

    private static bool IsRandom(PlanRequest request) => request.Word(Assignment) == "random";

    private sealed record EffortPlan(
        PathCut Cut, ImmutableArray<double> Thresholds, int? Truncation, ImmutableArray<double> Efforts, bool DealsAtRandom)
        : StagedPlan(Cut, Thresholds, Truncation)
    {
        public override string Method => Word;

        public long Trials(int stage, long paths) =>
            (long)Math.Ceiling(paths * (Efforts is [var all] ? all : Efforts[stage - 1]));

        public override ImmutableArray<LevelRow> Levels(Tally total) => StageTable(Thresholds, total, [.. total.Levels.Select(
            (level, i) => i == 0 ? 1 : Trials(i, total.Roots) / Math.Max(1.0, level.Entries))]);

        protected override (SavedStates, long) Starts(
            int stage, long paths, SavedStates entrances, ref double weight, ref ScalarRandom random)
        {
            long effort = Trials(stage, paths);
            weight *= (double)entrances.Trials / effort;
            return (DealsAtRandom ? entrances.DealAtRandom(effort, ref random) : entrances.Deal(effort, ref random), effort);
        }

        protected override PlanRequest Write(PlanRequest request) => request
            .With(SplittingLevels.ThresholdsSetting, Thresholds).With(Assignment, DealsAtRandom ? "random" : "fixed")
            .With(Effort, Efforts).With(TruncationSetting, Truncation);
    }
}
