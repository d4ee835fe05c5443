using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Measures.Rewards;

/// <summary>The expectation of an amount that states earn. It is never negative.</summary>
internal abstract record RewardMeasure(Expr Amount, Expr Event) : Measure(Event)
{
    public override AnswerForm Form => AnswerForm.Amount;

    public override void Validate(Model model)
    {
        base.Validate(model);
        model.RequireVariables(Amount, "measure/reward");
        Require(Others.IsEmpty, "measure/others", "a reward has no other events");
        Require(
            Horizon is null or (>= 0 and < double.PositiveInfinity),
            "measure/time",
            $"the time cannot be negative, but is {Horizon}");
    }

    /// <summary>Where an amount is above zero, in the form that tells the plan most about the way there.</summary>
    protected static Expr Earns(Expr amount) => amount switch
    {
        Operation { Operator: Operator.If, Operands: [var condition, var then, Constant { Value: 0 }] } =>
            condition & Earns(then),
        Operation { Operator: Operator.Add } when IsSumOfCases(amount) => Expr.Any(amount.Operands.Select(Earns)),
        _ => amount > 0,
    };

    private static bool IsSumOfCases(Expr e) => e switch
    {
        Operation { Operator: Operator.If, Operands: [_, _, Constant { Value: 0 }] } => true,
        Operation { Operator: Operator.Add } => e.Operands.All(IsSumOfCases),
        _ => false,
    };
}
