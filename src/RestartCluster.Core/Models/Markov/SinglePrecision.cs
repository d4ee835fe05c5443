using System.Collections.Concurrent;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Markov;

/// <summary>
/// Makes formulas over whole variables mean in the lanes what they mean in double precision. A part stays in single
/// precision where <see cref="FloatBounds"/> proves that good enough, and is otherwise computed trial by trial.
/// </summary>
internal sealed class SinglePrecision(IEnumerable<StateVariable> variables)
{
    /// <summary>In roundings: a relative error of 4e-6.</summary>
    private const double MostError = 64;

    private const double Farthest = MarkovModel.LargestValue - 1;

    private readonly Dictionary<string, Interval> ranges =
        variables.ToDictionary(v => v.Name, v => new Interval(Math.Max(v.Min, -Farthest), Math.Min(v.Max, Farthest)));

    private readonly ConcurrentDictionary<Expr, Expr> calls = [];

    /// <summary>With every comparison and rounding right. That is enough for a formula that only guides.</summary>
    public Expr Decided(Expr e) => Analyse(e).Decided;

    /// <summary>With its value accurate as well, as far as a float has room for it.</summary>
    public Expr Accurate(Expr e) => e.Operands.IsEmpty ? e : Analyse(e).Accurate();

    public FloatBounds Bounds(Expr e) => Analyse(e).Bounds;

    /// <summary>Whether a formula is above, at or below zero in single precision just as it is in double precision.</summary>
    public bool HasExactSign(Expr e) => Analyse(e).HasExactSign;

    /// <summary>Computed in double precision, and rounded once.</summary>
    public Expr InDoublePrecision(Expr e) => e is Constant ? e : calls.GetOrAdd(e, _ =>
    {
        string[] names = [.. e.VariableNames()];
        var call = new Call(e.Compile(names), [.. names.Select(name => new Variable(name))]);
        return e.IsCondition ? call.AsCondition() : call;
    });

    private static bool AreOrderedExactly(Part a, Part b) =>
        (a.Bounds.IsExact && KeepsItsPlace(b, a.Bounds.Most)) || (b.Bounds.IsExact && KeepsItsPlace(a, b.Bounds.Most))
        || (a.Node is Constant x && KeepsItsPlace(a, 0) && b.Bounds.ExactTo > Math.Abs(x.Value))
        || (b.Node is Constant y && KeepsItsPlace(b, 0) && a.Bounds.ExactTo > Math.Abs(y.Value));

    // Whether rounding leaves it on the same side of every whole number up to a size. A correctly rounded quotient of whole
    // numbers is whole only if the true one is.
    private static bool KeepsItsPlace(Part part, double size) =>
        part.Bounds.IsExact || part.Bounds.ExactTo > size || (part.Node is Constant c && !float.IsInteger((float)c.Value))
        || (part.Node is Operation { Operator: Operator.Divide } && part.Operands.All(operand => operand.Bounds.IsExact));

    private static bool IsDelicate(Expr node, Part[] operands) => (node, operands) switch
    {
        (Operation { Operator: Operator.Floor or Operator.Ceil }, [var x]) => !KeepsItsPlace(x, double.MaxValue),
        (Operation o, [var a, var b]) when o.Operator.IsComparison() => !AreOrderedExactly(a, b) && b.Node switch
        {
            Constant { Value: 0 } => !a.HasExactSign,
            Constant { Value: double.PositiveInfinity } => !(a.Bounds.Most <= FloatBounds.Largest),
            _ => true,
        },
        _ => false,
    };

    private static bool HasExactSign(Expr node, Part[] operands, FloatBounds bounds) => bounds.Error <= MostError || node switch
    {
        Operation { Operator: Operator.Subtract } => AreOrderedExactly(operands[0], operands[1]),
        Operation { Operator: Operator.If or Operator.Min or Operator.Max } => operands.All(operand => operand.HasExactSign),
        _ => false,
    };

    private FloatBounds BoundsOf(Expr node, Part[] operands) => node switch
    {
        { IsCondition: true } => FloatBounds.Truth,
        Constant c => FloatBounds.Of(c.Value),
        Variable v => FloatBounds.Rounded(ranges.GetValueOrDefault(v.Name, new(-Farthest, Farthest))),
        Operation { Operator: Operator.If } when (operands[1].Bounds, operands[2].Bounds) is var (a, b) =>
            FloatBounds.Either(a.Range.Hull(b.Range), a, b),
        Operation o => FloatBounds.Apply(o.Operator, operands[0].Bounds, operands[^1].Bounds),
        _ => new(Interval.Anything, 0, double.PositiveInfinity, 0),
    };

    private Part Analyse(Expr e)
    {
        var parts = new Dictionary<Expr, Part>(ReferenceEqualityComparer.Instance);
        foreach (var node in ExprWalk.Nodes(e))
        {
            Part[] operands = [.. node.Operands.Select(operand => parts[operand])];
            var decided = IsDelicate(node, operands) ? InDoublePrecision(node)
                : Array.TrueForAll(operands, operand => ReferenceEquals(operand.Decided, operand.Node)) ? node
                : node.With([.. operands.Select(operand => operand.Decided)]);
            var bounds = BoundsOf(node, operands);
            parts[node] = new(node, operands, bounds, decided, HasExactSign(node, operands, bounds), () =>
                bounds.Error <= MostError ? decided
                : node is Operation { Operator: Operator.If } ? node.With([.. operands.Select(operand => operand.Accurate())])
                : InDoublePrecision(node));
        }

        return parts[e];
    }

    private sealed record Part(
        Expr Node, Part[] Operands, FloatBounds Bounds, Expr Decided, bool HasExactSign, Func<Expr> Accurate);
}
