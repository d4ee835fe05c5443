using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Lanes;

/// <summary>
/// Rewrites exp, log and pow in terms of operations that IEEE 754 rounds exactly. The runtime's own vector functions fuse
/// multiplications where the processor can, so their digits differ between machines.
/// </summary>
internal static class LaneMath
{
    // ln 2 in two parts, of which the first times a small whole number is exact.
    private const double Ln2High = 0.693359375, Ln2Low = -2.1219444005469e-4;

    private static readonly Formula Power = x => Ieee.Pow(x[0], x[1]);

    public static Expr Lower(Expr e) => e switch
    {
        Operation { Operator: Operator.Exp, Operands: [var x] } => Exp(x),
        Operation { Operator: Operator.Log, Operands: [var x] } => Log(x),
        Operation { Operator: Operator.Pow, Operands: [var x, Constant { Value: 0.5 }] } => new Primitive(LaneOp.SquareRoot, x),
        Operation { Operator: Operator.Pow, Operands: [var x, Constant { Value: 1 or 2 or 3 or 4 } n] } =>
            Enumerable.Repeat(x, (int)n.Value).Aggregate((a, b) => a * b),
        Operation { Operator: Operator.Pow } power => new Call(Power, power.Operands),
        _ => e,
    };

    // e^x = 2^n e^r with |r| ≤ ln 2 / 2, and e^r by its series. Below 2^-126.5 the power of two is zero.
    private static Expr Exp(Expr x)
    {
        x = Expr.Min(Expr.Max(x, -88), 88);
        var n = Expr.Floor((x * (1 / Ieee.Log(2))) + 0.5);
        var r = x - (n * Ln2High) - (n * Ln2Low);
        return Polynomial(r, 1, 1, 1 / 2.0, 1 / 6.0, 1 / 24.0, 1 / 120.0, 1 / 720.0, 1 / 5040.0) * new Primitive(
            LaneOp.PowerOfTwo, n);
    }

    // ln x = n ln 2 + 2 artanh((m - 1) / (m + 1)), where x = 2^n m and m is within a factor √2 of 1.
    private static Expr Log(Expr x)
    {
        var n = new Primitive(LaneOp.Exponent, x * Math.Sqrt(2));
        var m = x * new Primitive(LaneOp.PowerOfTwo, -n);
        var s = (m - 1) / (m + 1);
        var log = (s * Polynomial(s * s, 2, 2 / 3.0, 2 / 5.0, 2 / 7.0, 2 / 9.0)) + (n * Ieee.Log(2));
        return Expr.If(x > 0, log, double.NegativeInfinity);
    }

    private static Expr Polynomial(Expr x, params double[] coefficients) =>
        coefficients.Reverse().Aggregate((Expr)0, (sum, coefficient) => (sum * x) + coefficient);
}

/// <summary>An operation that only the lanes have.</summary>
internal sealed record Primitive(LaneOp Op, Expr Operand) : Expr
{
    public override ImmutableArray<Expr> Operands { get; } = [Operand];

    public override bool IsCondition => false;

    public override Expr With(ReadOnlySpan<Expr> operands) => new Primitive(Op, operands[0]);

    public bool Equals(Primitive? other) => other is not null && Op == other.Op && Operand == other.Operand;

    public override int GetHashCode() => HashCode.Combine(Op, Operand);
}
