using RestartCluster.Core.Expressions;
using RestartCluster.Core.Importance;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Methods.Tilts;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Methods.Restart;

/// <summary>
/// RESTART driven by a likelihood ratio (2006 paper). A step that the tilt makes r times likelier leaves r trials on average,
/// each with 1 / r of the weight. Below 1 that is inverse splitting: the trial survives with probability r.
/// </summary>
internal sealed class RatioBranching(Expr offspring) : Branching
{
    public override BranchingDecision Decide(Expr importance, Expr factor)
    {
        var mean = Expr.Min(offspring, SplittingLevels.MostRetrials);
        var trials = Expr.Floor(mean) + (Draws.FineUniform("offspring") < mean - Expr.Floor(mean));
        return new(Lives: trials >= 1, Forks: trials >= 2, factor / mean) { Copies = trials - 1 };
    }
}

/// <summary>The model is simulated as it is, and trials are split in the ratio of the tilted law to its own.</summary>
internal sealed record RatioRestartPlan(PathCut Cut, ChangeOfMeasure Tilt) : TiltedPlan(Cut, Tilt)
{
    public override string Method => RestartMethod.Word;

    protected override Branching Branching(Dynamics dynamics, Expr importance, bool isStage) =>
        isStage || dynamics.Offspring is Constant
            ? base.Branching(dynamics, importance, isStage)
            : new RatioBranching(dynamics.Offspring);
}
