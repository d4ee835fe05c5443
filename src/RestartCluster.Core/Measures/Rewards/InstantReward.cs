using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Measures.Rewards;

/// <summary>The expected reward of the state at a time; in discrete time, after that many steps.</summary>
internal sealed record InstantReward(Expr Amount, double Time) : RewardMeasure(Amount, Earns(Amount))
{
    public override double? Horizon => Time;

    public override Measure Timeless => new LongRunReward(Amount);

    public override string Words => $"the expected reward of the state at time {Time}";

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow)
    {
        var clock = new PathClock(dynamics);
        var staysPast = clock.Next > Time;
        return new([Expr.If(staysPast, dynamics.Now(Amount), 0)], staysPast) { RewardsFollowStep = true, Memory = clock.Memory };
    }
}
