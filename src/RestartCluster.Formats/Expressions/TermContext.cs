using System.Globalization;
using Parlot;
using Parlot.Fluent;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Input;
using static RestartCluster.Formats.Input.InputException;

namespace RestartCluster.Formats.Expressions;

/// <param name="Top">The last operator applied, unless brackets enclose it.</param>
/// <param name="Size">Its values and operations, if it were written out.</param>
internal sealed record Term(Expr Value, int Depth = 0, Operator? Top = null, int Size = 1)
{
    /// <summary>The power of time in its unit: 1 for a time, -1 for a rate, and 0 without a unit.</summary>
    public double Power { get; init; }
}

/// <summary>Gives meaning to what the grammar recognises in one text.</summary>
internal sealed class TermContext(string text, Location at, Vocabulary vocabulary) : ParseContext(new Scanner(text))
{
    private static readonly string[] Functions = ["min", "max", "abs", "floor", "ceil", "log", "exp", "pow", "if"];

    private int nesting;

    public string Descend(string passed) => ++nesting <= Limits.ExpressionNesting
        ? passed
        : throw Error($"its nesting is deeper than the limit of {Limits.ExpressionNesting}");

    public Term Ascend(Term passed)
    {
        nesting--;
        return passed;
    }

    public Term Number(string digits, bool isPercentage)
    {
        // Moving the point, unlike dividing by 100, gives 0.7% exactly the value of 0.007.
        bool shifts = isPercentage && !digits.Contains('e', StringComparison.OrdinalIgnoreCase);
        double value = double.Parse(shifts ? digits + "e-2" : digits, CultureInfo.InvariantCulture);
        bool vanished = value == 0 && digits.TakeWhile(c => c is not ('e' or 'E')).Any(c => c is > '0' and <= '9');
        if (vanished || double.IsInfinity(value))
            throw Error("a number must lie between 1e-308 and 1e308 in size");
        return new(isPercentage && !shifts ? value / 100 : value);
    }

    public bool IsDeclared(string name) => vocabulary.IsDeclared(name);

    public Term Times(Term amount, Unit unit) =>
        Apply(Operator.Multiply, amount, new(unit.In(vocabulary.TimeUnit)) { Power = unit.Power }) with { Top = null };

    public Term NameOrCall(string name, IReadOnlyList<Term> arguments)
    {
        if (arguments.Count == 0)
        {
            var (value, power) =
                bool.TryParse(name, out bool truth) ? (truth ? Expr.True : Expr.False, 0) : vocabulary.Resolve(name);
            return new(value) { Power = power };
        }

        string function = Keywords.Match(name, Functions) ?? throw Error(NearName.Unknown("function", name, Functions));
        var op = Enum.Parse<Operator>(function, ignoreCase: true);
        if (op is Operator.Min or Operator.Max)
            return arguments.Aggregate((a, b) => Apply(op, a, b));
        int wanted = op switch { Operator.If => 3, Operator.Pow => 2, _ => 1 };
        return arguments.Count == wanted
            ? Apply(op, [.. arguments])
            : throw Error($"{function} takes {wanted} argument{(wanted > 1 ? "s" : "")}, not {arguments.Count}");
    }

    public Term Apply(Operator op, params Term[] operands)
    {
        if (op.IsComparison() && operands[0].Top is { } left && (left == Operator.Not || left.IsComparison()))
            throw Error(
                left == Operator.Not ? "write !(a < b), with brackets" : "write a < b && b < c for a chain of comparisons");
        var value = Expr.Of(op, Array.ConvertAll(operands, operand => operand.Value));
        int depth = value is Constant ? 0 : 1 + operands.Max(operand => operand.Depth);
        if (depth > Limits.ExpressionDepth)
            throw Error($"it chains more operations than the limit of {Limits.ExpressionDepth}");

        // A choice between conditions is rewritten with && and ||, which repeats the deciding one.
        int size = 1 + operands.Sum(operand => operand.Size) + (op == Operator.If && value.IsCondition ? operands[0].Size : 0);
        return size <= Limits.Elements
            ? new(value, depth, op, size) { Power = PowerOf(op, operands) }
            : throw Error($"written out, it has more parts than the limit of {Limits.Elements}");
    }

    // Zero is the same in every unit.
    private double PowerOf(Operator op, Term[] operands)
    {
        if (Array.TrueForAll(operands, operand => operand.Power == 0))
            return 0;
        double[] powers = [.. operands.Skip(op == Operator.If ? 1 : 0)
            .Where(operand => operand.Value is not Constant { Value: 0 }).Select(operand => operand.Power).Distinct()];
        return (op, operands) switch
        {
            (Operator.Multiply, [var a, var b]) => a.Power + b.Power,
            (Operator.Divide, [var a, var b]) => a.Power - b.Power,
            (Operator.Pow, [var a, { Power: 0, Value: Constant exponent }]) => a.Power * exponent.Value,
            (Operator.Pow or Operator.Log or Operator.Exp or Operator.Floor or Operator.Ceil or >= Operator.And, _) =>
                throw Error($"'{op.ToString().ToLowerInvariant()}' takes a number without a unit"),
            _ when powers.Length > 1 => throw Error("it joins values of different units, or one with a unit and one without"),
            _ => op.IsComparison() ? 0 : powers.FirstOrDefault(),
        };
    }

    private InputException Error(string cause) => new(at, $"cannot read {Quote(text)}: {cause}");
}
