using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Measures.Rewards;

/// <summary>The reward per unit of time in the long run.</summary>
/// <param name="Amount">What a state earns per unit of time.</param>
internal sealed record LongRunReward(Expr Amount) : RewardMeasure(Amount, Earns(Amount))
{
    public override bool IsLongRun => true;

    public override string Words => "the reward per unit of time in the long run";

    public override (Measure Measure, double Unit) InUnits(double time, double amount) =>
        (this with { Amount = Amount / amount }, amount);

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow) =>
        LongRun.Rules(dynamics, cut, isLow, [dynamics.Now(Amount) * dynamics.Sojourn], dynamics.Sojourn);
}
