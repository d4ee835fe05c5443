using RestartCluster.Core.Expressions;
using RestartCluster.Core.Importance;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Methods.Tilts;
using RestartCluster.Core.Models;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Theory;

namespace RestartCluster.Core.Methods.Restart;

/// <summary>
/// RESTART (1991 and 2009 papers), with prolonged retrials (2019). A trial that rises to threshold i is joined by R_i - 1
/// retrials,
/// each of which ends when it has fallen j levels below where it began. With a tilt in place of levels, it is the RESTART of the
/// 2006 paper.
/// </summary>
internal sealed class RestartMethod : ThresholdMethod
{
    public const string Word = "restart";

    /// <summary>j of RESTART-Pj.</summary>
    public static readonly Setting<int?> Depth =
        new("prolongation", j => j < 0 ? $"the prolongation cannot be negative, but is {j}" : null);

    /// <summary>What saving and restoring a state costs, in events. Both grow with the size of the model.</summary>
    private const double RestoringCost = 3;

    public override string Name => Word;

    public override ImmutableArray<Setting> Settings => [.. SplittingLevels.Settings, Depth];

    public override bool IsAutomatic => true;

    /// <summary>The depth of prolongation that the 2019 paper's theory finds best for a typical level.</summary>
    public static int BestDepth(SplittingLevels splits, LevelProbabilities measured)
    {
        if (splits.Thresholds.Length < 2 || measured.Levels.Length < 2)
            return 0;

        // A visit above a threshold crosses the level twice, unless it goes higher.
        double retrials = Ieee.Exp(splits.RetrialsByThreshold.Average(Ieee.Log));
        double visit = Ieee.Exp(measured.Levels.Skip(1).Average(level => level.LogSteps - level.LogEntries));
        double crossing = Math.Max(1, visit * (1 - (1 / retrials)) / 2);
        return new Prolongation(crossing / RestoringCost, retrials / (retrials + 1), retrials).BestDepth;
    }

    public override ImmutableArray<Setting> Borrows(PlanRequest request) =>
        Tilts(request) ? [.. ChangeOfMeasure.Settings, TiltedPlan.BasePathsSetting] : ChangeOfMeasure.Settings;

    public override bool Tilts(PlanRequest request) => ChangeOfMeasure.IsAskedBy(request);

    public override string? Objection(PlanRequest request, CompiledModel model, Measure measure, PathCut cut) =>
        Tilts(request) ? TiltedPlan.Objection(model, measure, cut) : null;

    public override void Validate(PlanRequest request, Model model)
    {
        TiltedPlan.Validate(request, model, Depth);
        base.Validate(request, model);
    }

    public override Plan? Read(PlanRequest request) => ChangeOfMeasure.Read(request) is { } tilt
        ? new RatioRestartPlan(request.Cut(), tilt) { BasePaths = request.Get(TiltedPlan.BasePathsSetting) }
        : base.Read(request);

    public override Task<Candidate?> Try(PilotContext pilots, Suggestion suggestion) => Tilts(pilots.Given)
        ? TiltTuning.Try(pilots, new RatioRestartPlan(pilots.Cut, suggestion.Tilt!), suggestion.Name)
        : base.Try(pilots, suggestion);

    protected override Plan Create(PlanRequest given, PathCut cut, SplittingLevels splits, LevelProbabilities? measured) =>
        new RestartPlan(cut, splits, given.Get(Depth) ?? (measured is null ? 0 : BestDepth(splits, measured)))
        {
            Improves = !given.Has(SplittingLevels.RetrialsSetting),
        };
}

internal sealed record RestartPlan(PathCut Cut, SplittingLevels Splits, int Depth) : ThresholdPlan(Cut, Splits)
{
    public override string Method => RestartMethod.Word;

    public override Improvement? Improved(Tally seen) => RetrialChoice.Recount(Splits, seen) is var (retrials, weight)
        ? new(this with { Splits = Splits with { Retrials = retrials } }, weight)
        : null;

    // w becomes min(w, l + j), or 0 at level 0.
    protected override Expr KeptLevel(Expr weightLevel, Expr level) =>
        Depth == 0 ? Expr.Min(weightLevel, level) : Expr.If(level > 0, Expr.Min(weightLevel, level + Depth), 0);

    protected override PlanRequest Write(PlanRequest request) => base.Write(request).With(RestartMethod.Depth, Depth);
}
