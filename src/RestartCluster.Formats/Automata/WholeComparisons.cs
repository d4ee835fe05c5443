using RestartCluster.Core.Expressions;
using RestartCluster.Core.Solving;

namespace RestartCluster.Formats.Automata;

/// <summary>
/// Rewrites a comparison of fractions in one variable, such as <c>z/20 &lt; 0.1</c>, as one of integers, <c>z &lt;= 1</c>.
/// The kernel decides the former one lane at a time, in double precision.
/// </summary>
internal static class WholeComparisons
{
    public static Expr In(Expr e, StateBounds box) => e.Rewrite(node =>
        node is Operation { Operator: >= Operator.Less and <= Operator.GreaterOrEqual, Operands: [var a, var b] }
        && !(box.Range(a).IsWhole && box.Range(b).IsWhole) && !box.IsExhausted && node.VariableNames().ToArray() is [var name]
            ? Threshold(node, name, box) ?? node
            : node);

    // Bisects for the last value up to which the comparison comes out as at the lowest; beyond it, it must come out otherwise.
    private static Expr? Threshold(Expr comparison, string name, StateBounds box)
    {
        var (low, high, _) = box[name];
        double last = low, first = Truth(low, low) ?? double.NaN;
        for (double beyond = high + 1; beyond - last > 1;)
        {
            double middle = Math.Floor((last + beyond) / 2);
            (last, beyond) = Truth(low, middle) == first ? (middle, beyond) : (last, middle);
        }

        return last < high && Truth(last + 1, high) == 1 - first
            ? first == 1 ? new Variable(name) <= last : new Variable(name) >= last + 1
            : null;

        double? Truth(double from, double to) =>
            box.With(name, new(from, to)).Range(comparison) is { IsPoint: true } t ? t.Low : null;
    }
}
