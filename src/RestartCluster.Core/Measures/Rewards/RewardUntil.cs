using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Measures.Rewards;

/// <summary>
/// The expected reward until the event first holds: a <see cref="MeanTime"/> whose clock runs at the reward's rate.
/// </summary>
/// <param name="Amount">What a state earns per unit of time.</param>
internal sealed record RewardUntil(Expr Amount, Expr Event) : RewardMeasure(Amount, Event)
{
    public override AnswerForm Form => AnswerForm.Reciprocal;

    public override string Words => $"the expected reward until {Event} first holds";

    public override (Measure Measure, double Unit) InUnits(double time, double amount) =>
        (this with { Amount = Amount / amount }, amount * time);

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow)
    {
        var rules = new MeanTime(Event).Rules(dynamics, cut, isLow);
        return rules with { Base = dynamics.Now(Amount) * rules.Base! };
    }
}
