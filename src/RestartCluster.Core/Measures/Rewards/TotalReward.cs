using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Measures.Rewards;

/// <summary>The expected reward of the whole, endless path.</summary>
/// <param name="Amount">What a state earns per unit of time.</param>
internal sealed record TotalReward(Expr Amount) : RewardMeasure(Amount, Earns(Amount))
{
    /// <summary>Holds only in states from which nothing more can be earned, so that a path may end there.</summary>
    public Expr IsOver { get; init; } = Expr.False;

    public override string Words => "the expected total reward";

    public override Observation Observe(PathCut cut) => base.Observe(cut) with { DrawsTimes = false };

    public override (Measure Measure, double Unit) InUnits(double time, double amount) =>
        (this with { Amount = Amount / amount }, amount * time);

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow) =>
        new([dynamics.Now(Amount) * dynamics.Sojourn], dynamics.IsStuck | dynamics.Next(IsOver))
        {
            ErrorStates =
                [new(dynamics.IsStuck & dynamics.Now(Event), "measure", "a path earns for ever") { ProvesInfinite = true }],
        };
}
