using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using static System.FormattableString;

namespace RestartCluster.Core.Measures.Rewards;

/// <summary>The expected reward of the state at a time; in discrete time, after that many steps.</summary>
internal sealed record InstantReward(Expr Amount, double Time) : RewardMeasure(Amount, Earns(Amount))
{
    public override double? Horizon => Time;

    public override Measure Timeless => new LongRunReward(Amount);

    public override string Words => Invariant($"the expected reward of the state at time {Time}");

    public override (Measure Measure, double Unit) InUnits(double time, double amount) =>
        (this with { Amount = Amount / amount, Time = Time / time }, amount);

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow)
    {
        var clock = new PathClock(dynamics);
        var staysPast = clock.Next > Time;
        return new([Expr.If(staysPast, dynamics.Now(Amount), 0)], staysPast) { RewardsFollowStep = true, Memory = clock.Memory };
    }
}
