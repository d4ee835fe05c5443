namespace RestartCluster.Core.Expressions;

/// <summary>Bounds on the values of a formula. One that is not <see cref="IsFinite"/> may also be no number at all.</summary>
/// <param name="IsWhole">Whether every value is an integer.</param>
internal readonly record struct Interval(double Low, double High, bool IsWhole = true)
{
    public static readonly Interval Anything = new(double.NegativeInfinity, double.PositiveInfinity, IsWhole: false);
    public static readonly Interval EitherTruth = new(0, 1);

    public bool IsFinite => double.IsFinite(Low) && double.IsFinite(High);

    public bool IsPoint => Low == High && IsFinite;

    public static Interval Point(double value) => double.IsFinite(value) ? new(value, value, double.IsInteger(value)) : Anything;

    public Interval Hull(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High), IsWhole && other.IsWhole);

    /// <summary>Bounds on an arithmetic operation. An operator of one operand takes it twice.</summary>
    public static Interval Apply(Operator op, Interval a, Interval b)
    {
        if (!a.IsFinite || !b.IsFinite)
            return Anything;
        if (a.IsPoint && b.IsPoint)
            return Point(op.Apply(a.Low, b.Low));

        // Where an operator is monotone in each operand, its extremes lie at the corners.
        bool isMonotone = op switch
        {
            Operator.Divide => b.Low > 0 || b.High < 0,
            Operator.Pow => a.Low > 0 || (a.Low == 0 && b.Low > 0),
            Operator.Log => a.Low > 0,
            _ => true,
        };
        if (!isMonotone)
            return Anything;

        var corners = Point(op.Apply(a.Low, b.Low)).Hull(Point(op.Apply(a.Low, b.High)))
            .Hull(Point(op.Apply(a.High, b.Low))).Hull(Point(op.Apply(a.High, b.High)));
        bool isWhole = op switch
        {
            Operator.Floor or Operator.Ceil => true,
            Operator.Divide or Operator.Log or Operator.Exp => false,
            _ => a.IsWhole && b.IsWhole && (op != Operator.Pow || b.Low >= 0),
        };
        return corners.IsFinite
            ? new(op == Operator.Abs && a.Low < 0 && a.High > 0 ? 0 : corners.Low, corners.High, isWhole)
            : Anything;
    }
}
