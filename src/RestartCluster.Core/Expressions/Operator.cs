namespace RestartCluster.Core.Expressions;

internal enum Operator
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Pow,
    Negate,
    Abs,
    Floor,
    Ceil,
    Log,
    Exp,

    /// <summary>Condition, value if true, value if false.</summary>
    If,

    // From here on the result is a truth value.
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Not,
}

internal static class Operators
{
    public static bool IsComparison(this Operator op) => op is >= Operator.Less and <= Operator.NotEqual;

    /// <summary>The comparison that holds exactly when this one does not.</summary>
    public static Operator Opposite(this Operator comparison) => comparison switch
    {
        Operator.Less => Operator.GreaterOrEqual,
        Operator.LessOrEqual => Operator.Greater,
        Operator.Greater => Operator.LessOrEqual,
        Operator.GreaterOrEqual => Operator.Less,
        Operator.Equal => Operator.NotEqual,
        _ => Operator.Equal,
    };

    /// <summary>The meaning of every operator. Truth values are 1 and 0; unused operands are ignored.</summary>
    public static double Apply(this Operator op, double a, double b = 0, double c = 0) => op switch
    {
        Operator.Add => a + b,
        Operator.Subtract => a - b,
        Operator.Multiply => a * b,
        Operator.Divide => a / b,
        Operator.Min => Math.Min(a, b),
        Operator.Max => Math.Max(a, b),
        Operator.Pow => Ieee.Pow(a, b),
        Operator.Negate => -a,
        Operator.Abs => Math.Abs(a),
        Operator.Floor => Math.Floor(a),
        Operator.Ceil => Math.Ceiling(a),
        Operator.Log => Ieee.Log(a),
        Operator.Exp => Ieee.Exp(a),
        Operator.If => a != 0 ? b : c,
        Operator.Less => a < b ? 1 : 0,
        Operator.LessOrEqual => a <= b ? 1 : 0,
        Operator.Greater => a > b ? 1 : 0,
        Operator.GreaterOrEqual => a >= b ? 1 : 0,
        Operator.Equal => a == b ? 1 : 0,
        Operator.NotEqual => a != b ? 1 : 0,
        Operator.And => a != 0 && b != 0 ? 1 : 0,
        Operator.Or => a != 0 || b != 0 ? 1 : 0,
        Operator.Not => a == 0 ? 1 : 0,
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };
}
