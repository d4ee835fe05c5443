using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using static System.FormattableString;

namespace RestartCluster.Core.Measures.Rewards;

/// <summary>The expected reward up to a time; in discrete time, in that many steps.</summary>
/// <param name="Amount">What a state earns per unit of time.</param>
internal sealed record CumulativeReward(Expr Amount, double Time) : RewardMeasure(Amount, Earns(Amount))
{
    public override double? Horizon => Time;

    public override Measure Timeless => new LongRunReward(Amount);

    public override string Words => Invariant($"the expected reward until time {Time}");

    public override (Measure Measure, double Unit) InUnits(double time, double amount) =>
        (this with { Amount = Amount / amount, Time = Time / time }, amount * time);

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow)
    {
        var clock = new PathClock(dynamics);
        var stay = Expr.Min(dynamics.Elapsed, Time - PathClock.Time.Value);
        return new([dynamics.Now(Amount) * stay], clock.Next >= Time) { RewardsFollowStep = true, Memory = clock.Memory };
    }
}
