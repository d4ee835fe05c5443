using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Measures;

/// <summary>The ways in which an event can come about, however it is worded. It holds when any of them does.</summary>
internal static class Alternatives
{
    /// <summary>A conjunction or a sum is multiplied out only up to so many alternatives.</summary>
    private const int MostCombinations = 64;

    public static ImmutableArray<Expr> Of(Expr @event) => [.. Split(Positive(@event)).Distinct()];

    /// <summary>The same condition, or its opposite, with no negation above a comparison.</summary>
    public static Expr Positive(Expr e, bool holds = true) => e switch
    {
        Operation { Operator: Operator.Not } not => Positive(not.Operands[0], !holds),
        Operation { Operator: Operator.And or Operator.Or, Operands: [var a, var b] } o =>
            o.Operator == Operator.And == holds ? Positive(a, holds) & Positive(b, holds)
                : Positive(a, holds) | Positive(b, holds),
        Operation { Operands: [var a, var b] } o when !holds => Expr.Of(o.Operator.Opposite(), a, b),
        _ => holds ? e : !e,
    };

    private static Expr[] Split(Expr e) => e is not Operation { Operands: [var a, var b] } o ? [e] : o.Operator switch
    {
        Operator.Or => [.. Split(a), .. Split(b)],
        Operator.And => Combine(e, Split(a), Split(b)),
        _ when IsAboveZero(o) && Counted(a) is { } any => Split(Positive(any)),
        Operator.Greater or Operator.GreaterOrEqual => Combine(e, Pieces(a, most: true), Pieces(b, most: false)),
        Operator.Less or Operator.LessOrEqual => Combine(e, Pieces(a, most: false), Pieces(b, most: true)),
        Operator.Equal when new[] { Pieces(a, most: true), Pieces(a, most: false) }.MaxBy(p => p.Length) is [_, _, ..] pieces =>
            [.. pieces.Select(piece => piece.Is(b) & e)],
        _ => [e],
    };

    private static bool IsAboveZero(Operation o) => (o.Operator, o.Operands[1])
        is (Operator.Greater or Operator.NotEqual, Constant { Value: 0 }) or (Operator.GreaterOrEqual, Constant { Value: 1 });

    // If the formula counts the conditions that hold: that any does.
    private static Expr? Counted(Expr e) => e switch
    {
        Operation { Operator: Operator.If, Operands: [var condition, Constant { Value: >= 1 }, Constant { Value: 0 }] } =>
            condition,
        Operation { Operator: Operator.Add, Operands: [var a, var b] } when (Counted(a), Counted(b)) is ({ } x, { } y) => x | y,
        _ => null,
    };

    // Formulas of which this one is the largest, or the least.
    private static Expr[] Pieces(Expr e, bool most) => e is not Operation o ? [e] : (o.Operator, o.Operands) switch
    {
        (Operator.Max or Operator.Min, [var a, var b]) when o.Operator == Operator.Max == most =>
            [.. Pieces(a, most), .. Pieces(b, most)],
        (Operator.Abs, [var a]) when most => [.. Pieces(a, most), .. Pieces(-a, most)],
        (Operator.Negate, [var a]) => [.. Pieces(a, !most).Select(piece => -piece)],
        (Operator.Add, [var a, var b]) => Combine(e, Pieces(a, most), Pieces(b, most)),
        (Operator.Subtract, [var a, var b]) => Combine(e, Pieces(a, most), Pieces(b, !most)),
        (Operator.Multiply, [Constant c, var b]) => Combine(e, [c], Pieces(b, most == c.Value > 0)),
        (Operator.Multiply or Operator.Divide, [var a, Constant c]) => Combine(e, Pieces(a, most == c.Value > 0), [c]),
        _ => [e],
    };

    private static Expr[] Combine(Expr e, Expr[] left, Expr[] right) =>
        left.Length * right.Length is var count && (count == 1 || count > Math.Max(MostCombinations, left.Length + right.Length))
            ? [e]
            : [.. left.SelectMany(a => right.Select(b => e.With([a, b])))];
}
