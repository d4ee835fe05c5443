using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Methods.Thresholds;

/// <summary>
/// A plan that splits a trial whenever it rises above its weight level. Methods differ in when that level falls.
/// </summary>
internal abstract record ThresholdPlan(PathCut Cut, SplittingLevels Splits) : Plan(Cut)
{
    public override ImmutableArray<LevelRow> Levels(Tally total)
    {
        // above[i] / r_i is in proportion to P(level i or above).
        double[] retrials = [1, .. Splits.RetrialsByThreshold], above = new double[total.Levels.Length];
        for (int i = above.Length - 1; i >= 0; i--)
            above[i] = total.Levels[i].Events + (i + 1 < above.Length ? above[i + 1] / retrials[i + 1] : 0);
        return SplittingLevels.Table(
            Splits.Thresholds, total, retrials, i => above[i] > 0 ? above[i] / retrials[i] / above[i - 1] : 0);
    }

    public override Expr LogTrials(CompiledModel model, Measure measure)
    {
        // A threshold's retrials begin at it, so the line is level up to just below.
        double logTrials = 0;
        var rises = Splits.Thresholds.Zip(Splits.RetrialsByThreshold, (t, r) => (t, logTrials += Ieee.Log(r)));
        return Polyline.Through(
            Importance!.Resolve(),
            [.. Splits.Thresholds.Take(1).Select(t => (t - (1e-3 * (1 + Math.Abs(t))), 0.0)), .. rises]);
    }

    public override string ExplainNoHit(Tally total) => SplittingLevels.ExplainNoHit(Splits.Thresholds, total);

    /// <summary>The weight level that a trial keeps when it has come to a level.</summary>
    protected abstract Expr KeptLevel(Expr weightLevel, Expr level);

    protected override PlanRequest Write(PlanRequest request) => Splits.Write(request);

    protected override Branching Branching(Dynamics dynamics, Expr importance, bool isStage) =>
        isStage || Splits.Thresholds.IsEmpty
            ? base.Branching(dynamics, importance, isStage)
            : new ThresholdBranching(Splits, KeptLevel, dynamics, importance, warmsUp: Cut.WarmUp is not null);
}
