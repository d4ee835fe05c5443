using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Methods.Splitting;

/// <summary>Classical splitting: retrials run on until they come back to level 0. It is RESTART-Pj for an endless j.</summary>
internal sealed class SplittingMethod : ThresholdMethod
{
    private const string Word = "splitting";

    public override string Name => Word;

    public override ImmutableArray<Setting> Borrows(PlanRequest request) => SplittingLevels.Settings;

    protected override Plan Create(PlanRequest given, PathCut cut, SplittingLevels splits, LevelProbabilities? measured) =>
        new SplittingPlan(cut, splits);

    private sealed record SplittingPlan(PathCut Cut, SplittingLevels Splits) : ThresholdPlan(Cut, Splits)
    {
        public override string Method => Word;

        protected override Expr KeptLevel(Expr weightLevel, Expr level) => Expr.If(level > 0, weightLevel, 0);
    }
}
