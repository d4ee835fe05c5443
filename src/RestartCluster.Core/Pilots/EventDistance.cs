using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;

namespace RestartCluster.Core.Pilots;

/// <summary>What the wording of an event says about how near a state is to it.</summary>
internal static class EventDistance
{
    /// <summary>The distances from the comparisons that the event is made of.</summary>
    public static IEnumerable<Expr> Parts(Expr e) =>
        Alternatives.Positive(e) is var positive && positive is Operation { Operator: Operator.And or Operator.Or } both
            ? both.Operands.SelectMany(Parts).Distinct()
            : [Distance(positive, _ => 1)];

    /// <summary>An importance function that grows as the event comes nearer. For <c>x >= 30</c> it is x.</summary>
    /// <param name="atStart">The value of a formula in the state where paths start.</param>
    public static Expr Importance(Expr e, Func<Expr, double> atStart) => Alternatives.Positive(e) switch
    {
        Operation { Operator: Operator.Greater or Operator.GreaterOrEqual, Operands: [var x, Constant] } => x,
        Operation { Operator: Operator.Less or Operator.LessOrEqual, Operands: [Constant, var x] } => x,
        Operation { Operator: Operator.Equal, Operands: [var x, Constant c] } when atStart(x) < c.Value => x,
        var other => atStart(Distance(other, atStart)) - Distance(other, atStart),
    };

    /// <summary>How far a state is from a condition: zero where it holds.</summary>
    public static Expr Distance(Expr condition, Func<Expr, double> atStart)
    {
        var e = Alternatives.Positive(condition);
        if (e is not Operation { Operands: [var a, var b] } operation)
            return (!e).AsNumber();
        if (operation.Operator is not (Operator.And or Operator.Or))
        {
            return operation.Operator switch
            {
                Operator.GreaterOrEqual => Expr.Max(b - a, 0),
                Operator.Greater => Expr.Max(b - a + 1, 0),
                Operator.LessOrEqual => Expr.Max(a - b, 0),
                Operator.Less => Expr.Max(a - b + 1, 0),
                Operator.Equal => Expr.Of(Operator.Abs, a - b),
                _ => (!e).AsNumber(),
            };
        }

        Expr first = Distance(a, atStart), second = Distance(b, atStart);
        if (operation.Operator == Operator.And)
            return first + second;

        // Alternatives start equally far away, since their units differ and nothing says which is the likelier.
        double scale = Math.Max(atStart(first), 1) / Math.Max(atStart(second), 1);
        return Expr.Min(first, Digits.Round(scale, 4) * second);
    }
}
