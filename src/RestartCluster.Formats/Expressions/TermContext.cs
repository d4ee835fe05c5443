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
internal sealed record Term(Expr Value, int Depth = 0, Operator? Top = null, int Size = 1);

/// <summary>Gives meaning to what the grammar recognises in one text.</summary>
internal sealed class TermContext(string text, Location at, Func<string, Expr> resolve) : ParseContext(new Scanner(text))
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

    public Term NameOrCall(string name, IReadOnlyList<Term> arguments)
    {
        if (arguments.Count == 0)
            return new(bool.TryParse(name, out bool truth) ? (truth ? Expr.True : Expr.False) : resolve(name));
        string function = Keywords.Match(name, Functions) ?? throw Error(NearName.Unknown("function", name, Functions));
        var op = Enum.Parse<Operator>(function, ignoreCase: true);
        if (op is Operator.Min or Operator.Max && arguments.Count > 1)
            return arguments.Aggregate((a, b) => Apply(op, a, b));
        int wanted = op switch { Operator.If => 3, Operator.Min or Operator.Max or Operator.Pow => 2, _ => 1 };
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
            ? new(value, depth, op, size)
            : throw Error($"written out, it has more parts than the limit of {Limits.Elements}");
    }

    private InputException Error(string cause) => new(at, $"cannot read {Quote(text)}: {cause}");
}
