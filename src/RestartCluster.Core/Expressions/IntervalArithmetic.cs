namespace RestartCluster.Core.Expressions;

/// <summary>Bounds on a formula of real variables, which may be infinite. A condition lies within 0 and 1.</summary>
internal static class IntervalArithmetic
{
    public static Interval Enclose(this Expr e, Func<string, Interval> variable) => e switch
    {
        Constant c => new(c.Value, c.Value),
        Variable v => variable(v.Name),
        _ => Apply(((Operation)e).Operator, [.. e.Operands.Select(operand => operand.Enclose(variable))]),
    };

    private static Interval Apply(Operator op, Interval[] operands)
    {
        var (a, b) = (operands[0], operands[^1]);
        return op switch
        {
            Operator.If => a.Low != 0 ? operands[1] : a.High == 0 ? b : operands[1].Hull(b),
            _ when a.Low == a.High && b.Low == b.High => Between(op.Apply(a.Low, b.Low), op.Apply(a.Low, b.Low)),
            Operator.Equal or Operator.NotEqual => a.High < b.Low || b.High < a.Low
                ? Interval.Point(op.Apply(0, 1))
                : Interval.EitherTruth,

            // These are monotone in each operand, also at infinity.
            Operator.Add or Operator.Min or Operator.Max or Operator.And or Operator.Or or Operator.Floor or Operator.Ceil
                or Operator.Exp or Operator.Log => Between(op.Apply(a.Low, b.Low), op.Apply(a.High, b.High)),
            Operator.Subtract or Operator.Greater or Operator.GreaterOrEqual =>
                Between(op.Apply(a.Low, b.High), op.Apply(a.High, b.Low)),
            Operator.Negate or Operator.Not or Operator.Less or Operator.LessOrEqual =>
                Between(op.Apply(a.High, b.Low), op.Apply(a.Low, b.High)),
            Operator.Multiply when a.Low > 0 && b.Low > 0 => Between(a.Low * b.Low, a.High * b.High),
            Operator.Divide when a.Low > 0 && b.Low > 0 => Between(a.Low / b.High, a.High / b.Low),
            Operator.Pow when b.Low == b.High && b.Low % 2 == 0 =>
                Interval.Apply(op, Interval.Apply(Operator.Abs, a, a), b),
            _ => Interval.Apply(op, a, b),
        };
    }

    private static Interval Between(double low, double high) => low <= high ? new(low, high, IsWhole: false) : Interval.Anything;
}
