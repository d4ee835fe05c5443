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

namespace RestartCluster.Core.Methods.FixedSplitting;

/// <summary>
/// Fixed splitting (1998 paper): each trial that first reaches a threshold becomes a set number, none of which ends by falling.
/// It runs stage by stage in single steps, or tree by tree in one global step.
/// </summary>
internal sealed class FixedSplittingMethod : StagedMethod
{
    public static readonly Setting<string?> Step = new("step") { Words = [Single, Global] };

    private const string Word = "fixed-splitting", Single = "single", Global = "global";

    public override string Name => Word;

    public override ImmutableArray<Setting> Settings => [Step];

    public override ImmutableArray<Setting> Borrows(PlanRequest request) =>
        [.. SplittingLevels.Settings, StagedPlan.TruncationSetting];

    public override void Validate(PlanRequest request, Model model)
    {
        InvalidExperimentException.Require(
            request.Word(Step) != Global || !request.Has(StagedPlan.TruncationSetting),
            StagedPlan.TruncationSetting.Place,
            "truncation works stage by stage, so it needs 'step: single'");
        SplittingLevels.Validate(request);
    }

    public override Plan? Read(PlanRequest request) =>
        (ImportanceFunction.Read(request, ImportanceFunction.Importance), SplittingLevels.Read(request))
            is not ({ } f, { } splits)
            ? null
            : request.Word(Step) == Single || request.Has(StagedPlan.TruncationSetting)
                ? new SingleStepPlan(request.Cut(), splits, request.Get(StagedPlan.TruncationSetting)) { Importance = f }
                : new GlobalStepPlan(request.Cut(), splits) { Importance = f };

    public override async Task<Plan> Finish(PilotContext pilots, Candidate best)
    {
        var (given, pilot, importance) = (pilots.Given, new StagePilot(pilots, best.Levels!), best.Run.Plan.Importance);
        var (retrials, randomised) = (given.Get(SplittingLevels.RetrialsSetting), given.Get(SplittingLevels.RandomisedSetting));
        var thresholds = given.Get(SplittingLevels.ThresholdsSetting)
            ?? (retrials is null ? null : ThresholdChoice.ForRetrials(best.Levels!, retrials.Value));
        var stages = await pilot.Run(
            thresholds, (close, depth) => new SingleStepPlan(pilots.Cut, new(close, [1]), depth) { Importance = importance });

        var splits = new SplittingLevels(
            thresholds ?? [.. stages.Skip(1).Select(stage => stage.Threshold)], retrials ?? Splits(stages, randomised),
            randomised);
        Plan plan = given.Word(Step) == Global
            ? new GlobalStepPlan(pilots.Cut, splits)
            : new SingleStepPlan(pilots.Cut, splits, pilot.Truncation(stages));
        double effort = 1;
        double[] efforts = [1, .. stages.Zip(splits.RetrialsByThreshold, (before, count) => effort *= before.Rate * count)];
        return pilot.Sized(plan with { Importance = importance }, stages, efforts, mayBeSmall: true);
    }

    // The splits that give each stage the effort of eq. 5 on average, rounded so that the errors do not add up.
    private static ImmutableArray<double> Splits(List<StageRate> stages, bool? randomised)
    {
        double effort = 1;
        return [.. stages.Zip(stages.Skip(1), (before, stage) =>
        {
            double ideal = Math.Sqrt(stage.Odds / stages[0].Odds) / (effort * before.Rate);
            double retrials = RetrialChoice.Rounded(ideal, randomised == true);
            effort *= before.Rate * retrials;
            return retrials;
        })];
    }

    private sealed record SingleStepPlan(PathCut Cut, SplittingLevels Splits, int? Truncation)
        : StagedPlan(Cut, Splits.Thresholds, Truncation)
    {
        public override string Method => Word;

        public override ImmutableArray<LevelRow> Levels(Tally total) =>
            StageTable(Thresholds, total, [1, .. Splits.RetrialsByThreshold]);

        protected override (SavedStates, long) Starts(
            int stage, long paths, SavedStates entrances, ref double weight, ref ScalarRandom random)
        {
            double retrials = Splits.RetrialsByThreshold.ElementAt(stage - 1);
            weight /= retrials;
            return (entrances.Multiply(retrials, ref random), 4 * paths);
        }

        protected override PlanRequest Write(PlanRequest request) =>
            Splits.Write(request).With(Step, Single).With(TruncationSetting, Truncation);
    }

    private sealed record GlobalStepPlan(PathCut Cut, SplittingLevels Splits) : ThresholdPlan(Cut, Splits)
    {
        public override string Method => Word;

        public override ImmutableArray<LevelRow> Levels(Tally total) =>
            StagedPlan.StageTable(Splits.Thresholds, total, [1, .. Splits.RetrialsByThreshold]);

        protected override Expr KeptLevel(Expr weightLevel, Expr level) => weightLevel;

        protected override PlanRequest Write(PlanRequest request) => base.Write(request).With(Step, Global);
    }
}
