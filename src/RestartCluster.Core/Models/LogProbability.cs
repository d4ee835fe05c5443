using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models;

/// <summary>Importance functions on the scale of ln P(event), on which the parts of a compound event can be compared.</summary>
internal static class LogProbability
{
    /// <summary>The likeliest part of a union, and the sum of what an intersection lacks. Null if a part is not linear.</summary>
    /// <param name="unit">The least step of the variables: 1 for counts, 0 for fluids.</param>
    /// <param name="logChance">Roughly, the log of the chance that a form rises to zero.</param>
    public static Expr? Of(Expr @event, double unit, Func<LinearForm, Expr> logChance)
    {
        return Part(@event, holds: true);

        Expr? Part(Expr e, bool holds) => e switch
        {
            Operation { Operator: Operator.Not, Operands: [var a] } => Part(a, !holds),
            Operation { Operator: Operator.And or Operator.Or, Operands: [var a, var b] } o =>
                Join(Part(a, holds), Part(b, holds), both: o.Operator == Operator.And == holds),
            Operation { Operator: Operator.GreaterOrEqual, Operands: [var a, var b] } => AtLeast(a, b, holds),
            Operation { Operator: Operator.LessOrEqual, Operands: [var a, var b] } => AtLeast(b, a, holds),
            Operation { Operator: Operator.Less, Operands: [var a, var b] } => AtLeast(a, b, !holds),
            Operation { Operator: Operator.Greater, Operands: [var a, var b] } => AtLeast(b, a, !holds),
            Operation { Operator: Operator.Equal or Operator.NotEqual, Operands: [var a, var b] } o =>
                Part((a >= b) & (b >= a), o.Operator == Operator.Equal == holds),
            _ => null,
        };

        Expr? AtLeast(Expr a, Expr b, bool holds) => a switch
        {
            Operation { Operator: Operator.Max, Operands: [var x, var y] } => Part((x >= b) | (y >= b), holds),
            Operation { Operator: Operator.Min, Operands: [var x, var y] } => Part((x >= b) & (y >= b), holds),
            _ => LinearForm.Of(holds ? a - b : b - a - unit) is { } form ? logChance(form) : null,
        };
    }

    /// <summary>The forms that a condition on counts asks to reach zero, or null if one of its parts is not linear.</summary>
    public static List<LinearForm>? Parts(Expr @event)
    {
        List<LinearForm> forms = [];
        return Of(@event, unit: 1, Keep) is null ? null : forms;

        Expr Keep(LinearForm form)
        {
            forms.Add(form);
            return 0;
        }
    }

    /// <summary>The form as a formula, with the few digits that matter in an importance function.</summary>
    public static Expr Linear(double offset, IEnumerable<(string Variable, double Weight)> terms)
    {
        Expr sum = 0;
        foreach (var (name, weight) in terms)
            sum = Add(sum, weight, new Variable(name));
        return Add(sum, offset, 1);
    }

    /// <summary>The form times <paramref name="cost"/>.</summary>
    public static Expr Linear(LinearForm form, double cost) =>
        Linear(cost * form.Offset, form.Weights.Select(term => (term.Key, cost * term.Value)));

    /// <summary>The cheapest way to raise the form by one, given the cost of raising each variable by one.</summary>
    public static double UnitCost(LinearForm form, Func<string, double> cost) =>
        form.Weights.Where(term => term.Value > 0).Select(term => cost(term.Key) / term.Value).DefaultIfEmpty(1).Min();

    public static double Round(double value) => Digits.Round(value, 4);

    public static Expr Add(Expr sum, double weight, Expr term) =>
        weight < 0 && sum is not Constant ? sum - (Round(-weight) * term) : sum + (Round(weight) * term);

    private static Expr? Join(Expr? a, Expr? b, bool both) =>
        a is null || b is null ? null : both ? Expr.Min(a, 0) + Expr.Min(b, 0) : Expr.Max(a, b);
}
