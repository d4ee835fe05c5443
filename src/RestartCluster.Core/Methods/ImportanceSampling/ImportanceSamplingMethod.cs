using RestartCluster.Core.Expressions;
using RestartCluster.Core.Importance;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Methods.Tilts;
using RestartCluster.Core.Models;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Methods.ImportanceSampling;

/// <summary>Simulates a Markov chain with changed rates, and weighs each path by its likelihood ratio (2006 paper).</summary>
internal sealed class ImportanceSamplingMethod : Method
{
    /// <summary>How far a trial's expected contribution may stray, as a factor, before it is split or plays roulette.</summary>
    public static readonly Setting<double?> Window =
        new("window", factor => factor >= 2 ? null : $"the window must be at least 2, but is {factor}");

    private const string Word = "importance-sampling";

    /// <summary>Narrower windows add the variance of roulette; wider ones let weights spread.</summary>
    private const double UsualWindow = 4;

    public override string Name => Word;

    public override ImmutableArray<Setting> Settings => [.. ChangeOfMeasure.Settings, Window, TiltedPlan.BasePathsSetting];

    public override bool IsAutomatic => true;

    public override ImmutableArray<Setting> Borrows(PlanRequest request) =>
        SplittingLevels.Settings.Remove(SplittingLevels.RandomisedSetting);

    public override bool Tilts(PlanRequest request) => true;

    public override string? Objection(PlanRequest request, CompiledModel model, Measure measure, PathCut cut) =>
        TiltedPlan.Objection(model, measure, cut);

    public override void Validate(PlanRequest request, Model model)
    {
        TiltedPlan.Validate(request, model);
        SplittingLevels.Validate(request);
        if (request.Has(Window) && ChangeOfMeasure.Settings[1..].FirstOrDefault(request.Has) is { Key: var key })
            throw new InvalidExperimentException(Window.Place, $"a window needs a 'tilt' function, which '{key}' does not give");
    }

    public override Plan? Read(PlanRequest request) => ChangeOfMeasure.Read(request) is { } tilt
        ? new SamplingPlan(request.Cut(), tilt, request.Get(Window)) { BasePaths = request.Get(TiltedPlan.BasePathsSetting) }
        : null;

    public override async Task<Candidate?> Try(PilotContext pilots, Suggestion suggestion)
    {
        var (tilt, name) = (suggestion.Tilt, suggestion.Name);
        if (tilt is null && await LevelTilt.Of(pilots, suggestion.Importance!.Formula!) is { } logValue)
            (tilt, name) = (new(logValue), $"a tilt from {name}");
        double? window = pilots.Given.Get(Window) ?? (tilt?.LogValue is null ? null : UsualWindow);
        return tilt is null ? null : await TiltTuning.Try(pilots, new SamplingPlan(pilots.Cut, tilt, window), name);
    }

    public override Plan Following(PathCut cut, ChangeOfMeasure tilt) => new SamplingPlan(cut, tilt, UsualWindow);

    private sealed record SamplingPlan(PathCut Cut, ChangeOfMeasure Tilt, double? Width) : TiltedPlan(Cut, Tilt)
    {
        public override string Method => Word;

        public override bool ChangesRates => true;

        public override (string Cause, string Remedy) ExplainSkew =>
            ("The likelihood ratio is heavy-tailed", "Run longer, or leave the tilt to the pilots.");

        // Under a tilt that is only fitted, the few paths that make most of the variance take longer to show.
        public override int FewestContributors => Table is null ? 384 : base.FewestContributors;

        protected override PlanRequest Write(PlanRequest request) =>
            base.Write(request).With(Window, Width).With(BasePathsSetting, BasePaths);

        protected override Branching Branching(Dynamics dynamics, Expr importance, bool isStage) =>
            Width is { } width && !isStage ? new WindowBranching(width) : base.Branching(dynamics, importance, isStage);
    }
}
