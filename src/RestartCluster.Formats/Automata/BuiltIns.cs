using RestartCluster.Core.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>The types and meanings of the operators and functions that PRISM and JANI provide.</summary>
internal static class BuiltIns
{
    public static Typed Apply(Application use, Typed[] operands) => (use.Operator, operands) switch
    {
        (Arrays.List, _) => Arrays.Of(operands, use.At),
        (Arrays.Access, [var array, var index]) => Arrays.Element(array, index, use.At),
        ("?", [var condition, { Elements: not null } a, var b]) =>
            Arrays.Choose(condition.As(ValueKind.Bool, use.At), a, b, use.At) with
            {
                OutOfBounds = Arrays.OutOfBoundsIn(use.Operator, operands),
            },
        _ => OnScalars(use, operands) with { OutOfBounds = Arrays.OutOfBoundsIn(use.Operator, operands) },
    };

    private static Typed OnScalars(Application use, Typed[] operands)
    {
        var (least, most) = Arity(use.Operator);
        if (operands.Length < least || operands.Length > most)
        {
            string count = least == most ? $"{least}" : $"at least {least}";
            throw new InputException(
                use.At, $"'{use.Operator}' takes {count} argument{(most > 1 ? "s" : "")}, not {operands.Length}");
        }

        var widest = operands.Any(operand => operand.Kind == ValueKind.Real) ? ValueKind.Real : ValueKind.Int;
        return use.Operator switch
        {
            "!" => Truth(!Condition(0)),
            "&" => Truth(Balanced.All(operands.Select((_, i) => Condition(i)))),
            "|" => Truth(Balanced.Any(operands.Select((_, i) => Condition(i)))),
            "=>" => Truth(!Condition(0) | Condition(1)),
            "<=>" => Truth(Same(Condition(0), Condition(1))),
            "=" when operands[0].Kind == ValueKind.Bool => Truth(Same(Condition(0), Condition(1))),
            "!=" when operands[0].Kind == ValueKind.Bool => Truth(!Same(Condition(0), Condition(1))),
            "?" when operands[1].Kind == ValueKind.Bool => Truth(Expr.If(Condition(0), Condition(1), Condition(2))),
            "?" => new(Expr.If(Condition(0), Number(1), Number(2)), widest),
            "=" => Truth(Joined(Operator.Equal)),
            "!=" => Truth(Joined(Operator.NotEqual)),
            "<" => Truth(Joined(Operator.Less)),
            "<=" => Truth(Joined(Operator.LessOrEqual)),
            ">" => Truth(Joined(Operator.Greater)),
            ">=" => Truth(Joined(Operator.GreaterOrEqual)),
            "+" => new(Joined(Operator.Add), widest),
            "-" => new(operands.Length == 1 ? -Number(0) : Joined(Operator.Subtract), widest),
            "*" => new(Joined(Operator.Multiply), widest),
            "/" => new(Joined(Operator.Divide), ValueKind.Real),
            "min" => new(Joined(Operator.Min), widest),
            "max" => new(Joined(Operator.Max), widest),
            "pow" or "^" => new(Joined(Operator.Pow), widest),
            "mod" => new(Modulo(Number(0), Number(1), use.At), widest),
            "abs" => new(Expr.Of(Operator.Abs, Number(0)), widest),
            "log" => new(Expr.Log(Number(0)) / Expr.Log(Number(1)), ValueKind.Real),
            "exp" => new(Expr.Exp(Number(0)), ValueKind.Real),
            "floor" => new(Expr.Floor(Number(0)), ValueKind.Int),
            "ceil" => new(Expr.Of(Operator.Ceil, Number(0)), ValueKind.Int),
            "round" => new(Expr.Floor(Number(0) + 0.5), ValueKind.Int),
            "trc" => new(Expr.If(Number(0) < 0, Expr.Of(Operator.Ceil, Number(0)), Expr.Floor(Number(0))), ValueKind.Int),
            "sgn" => new(Expr.If(Number(0) < 0, -1, Expr.If(Number(0) > 0, 1, 0)), ValueKind.Int),
            _ => throw new ArgumentOutOfRangeException(nameof(use), use.Operator, "Neither grammar has this operator."),
        };

        Expr Condition(int i) => operands[i].As(ValueKind.Bool, use.Operands[i].At);
        Expr Number(int i) => operands[i].As(ValueKind.Real, use.Operands[i].At);
        Expr Joined(Operator op) => Balanced.Join(op, [.. operands.Select((_, i) => Number(i))]);
    }

    private static (int Least, int Most) Arity(string op) => op switch
    {
        "&" or "|" => (2, int.MaxValue),
        "min" or "max" => (1, int.MaxValue),
        "!" or "abs" or "exp" or "floor" or "ceil" or "round" or "trc" or "sgn" => (1, 1),
        "-" => (1, 2),
        "?" => (3, 3),
        _ => (2, 2),
    };

    private static Typed Truth(Expr condition) => new(condition, ValueKind.Bool);

    private static Expr Same(Expr a, Expr b) => b is Constant ? Expr.If(b, a, !a) : a is Constant ? Expr.If(a, b, !b) : a.Is(b);

    // The result is never negative, also for a negative dividend.
    private static Expr Modulo(Expr a, Expr n, Location at) => n is Constant { Value: <= 0 }
        ? throw new InputException(at, $"the divisor of a remainder must be above zero, but is {n}")
        : a - (n * Expr.Floor(a / n));
}
