using RestartCluster.Core.Expressions;
using RestartCluster.Core.Importance;
using RestartCluster.Core.Methods.FixedEffort;
using RestartCluster.Core.Methods.FixedSplitting;
using RestartCluster.Core.Methods.ImportanceSampling;
using RestartCluster.Core.Methods.Restart;
using RestartCluster.Core.Methods.Stages;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Tests.Methods;

/// <summary>The settings of every method side by side, so that a test can vary a request with <c>with</c>.</summary>
internal sealed record Hints
{
    public string Type { get; init; } = PlanRequest.Auto;

    public Expr? Importance { get; init; }

    public string? ImportanceFrom { get; init; }

    public ImmutableArray<double>? Thresholds { get; init; }

    public ImmutableArray<double>? Retrials { get; init; }

    public bool? Randomised { get; init; }

    public int? Prolongation { get; init; }

    public string? Step { get; init; }

    public string? Assignment { get; init; }

    public ImmutableArray<double>? Efforts { get; init; }

    public string? EffortFrom { get; init; }

    public int? Truncation { get; init; }

    public Expr? Tilt { get; init; }

    public string? TiltFrom { get; init; }

    public ImmutableSortedDictionary<string, Expr>? Rates { get; init; }

    public double? Window { get; init; }

    public ImmutableSortedDictionary<string, double>? Regeneration { get; init; }

    public long? WarmUp { get; init; }

    public long? Paths { get; init; }

    public long? EventBudget { get; init; }

    public static implicit operator PlanRequest(Hints hints) => new PlanRequest(hints.Type)
        .Set(ImportanceFunction.Importance, hints.Importance ?? (object?)hints.ImportanceFrom)
        .With(SplittingLevels.ThresholdsSetting, hints.Thresholds)
        .With(SplittingLevels.RetrialsSetting, hints.Retrials)
        .With(SplittingLevels.RandomisedSetting, hints.Randomised)
        .With(RestartMethod.Depth, hints.Prolongation)
        .With(FixedSplittingMethod.Step, hints.Step)
        .With(FixedEffortMethod.Assignment, hints.Assignment)
        .Set(FixedEffortMethod.Effort, hints.Efforts ?? (object?)hints.EffortFrom)
        .With(StagedPlan.TruncationSetting, hints.Truncation)
        .Set(ImportanceFunction.Tilt, hints.Tilt ?? (object?)hints.TiltFrom)
        .With(ChangeOfMeasure.RatesSetting, hints.Rates)
        .With(ImportanceSamplingMethod.Window, hints.Window)
        .With(PathSettings.Regeneration, hints.Regeneration)
        .With(PathSettings.WarmUp, hints.WarmUp)
        .With(PathSettings.Paths, hints.Paths)
        .With(PathSettings.EventBudget, hints.EventBudget);

    /// <summary>The plan, if these leave nothing to the pilots.</summary>
    public Plan ToPlan() => Catalog.Standard.MethodOf(this)!.Read(this)!.SizedAs(this);
}

internal static class RequestSettings
{
    extension(PlanRequest request)
    {
        public Expr? Importance => request.Get(ImportanceFunction.Importance);

        public ImmutableArray<double>? Thresholds => request.Get(SplittingLevels.ThresholdsSetting);

        public ImmutableArray<double>? Retrials => request.Get(SplittingLevels.RetrialsSetting);

        public ImmutableArray<double>? Efforts => request.Get(FixedEffortMethod.Effort);
    }
}
