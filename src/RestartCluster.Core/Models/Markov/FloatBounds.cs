using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Markov;

/// <summary>What is proved of a formula that is computed in single precision, given that its decisions are right.</summary>
/// <param name="Range">Of its true values.</param>
/// <param name="Least">No true value but zero is smaller in size.</param>
/// <param name="Error">Its relative error, in roundings. Infinite if there is no bound.</param>
/// <param name="ExactTo">It is a whole number, exact up to this size and no smaller beyond it. Zero if it is not.</param>
internal readonly record struct FloatBounds(Interval Range, double Least, double Error, double ExactTo)
{
    /// <summary>Sizes within this and its inverse leave a float room for a sum or a weight.</summary>
    public const double Largest = 1e32;

    public static readonly FloatBounds Truth = Rounded(Interval.EitherTruth);

    private const double LargestWhole = MarkovModel.LargestValue;

    public double Most => Math.Max(-Range.Low, Range.High);

    public bool IsExact => double.IsPositiveInfinity(ExactTo);

    /// <summary>Whether it can neither overflow nor vanish.</summary>
    public bool Fits => Least >= 1 / Largest && Most <= Largest;

    /// <summary>A whole number that is rounded once.</summary>
    public static FloatBounds Rounded(Interval range) => Settled(range, 1, 1, LargestWhole);

    public static FloatBounds Of(double value) => value == 0 || !double.IsFinite(value)
        ? new(new(value, value), 1, 0, double.PositiveInfinity)
        : Settled(Interval.Point(value), Math.Abs(value), (float)value == value ? 0 : 1, LargestWhole);

    /// <summary>One of two values, as a choice, a minimum and a maximum are.</summary>
    public static FloatBounds Either(Interval range, FloatBounds a, FloatBounds b) =>
        Settled(range, Math.Min(a.Least, b.Least), Math.Max(a.Error, b.Error), Math.Min(a.ExactTo, b.ExactTo));

    /// <summary>An arithmetic operation. An operator of one operand takes it twice.</summary>
    public static FloatBounds Apply(Operator op, FloatBounds a, FloatBounds b)
    {
        var range = op == Operator.Divide
            ? Interval.Apply(Operator.Multiply, a.Range, b.Inverse)
            : Interval.Apply(op, a.Range, b.Range);
        return op switch
        {
            Operator.Add => Sum(range, a, b),
            Operator.Subtract => Sum(range, a, Apply(Operator.Negate, b, b)),
            Operator.Multiply =>
                Settled(range, a.Least * b.Least, a.Error + b.Error + 1, Math.Min(LargestWhole, Math.Min(a.ExactTo, b.ExactTo))),
            Operator.Divide => Settled(range, a.Least / b.Most, a.Error + b.Error + 1, 0),
            Operator.Min or Operator.Max or Operator.Negate or Operator.Abs => Either(range, a, b),
            Operator.Floor or Operator.Ceil => Rounded(range),
            Operator.Pow when b is { Error: 0, Range.IsPoint: true, Most: > 0 } && b.Range.Low > 0 =>
                Settled(range, Ieee.Pow(a.Least, b.Most), b.Most * (a.Error + 1), 0),
            Operator.Exp => Settled(range, 0, (a.Most * a.Error) + 4, 0),
            _ => Settled(range, 0, a.Error + b.Error == 0 ? 4 : double.PositiveInfinity, 0),
        };
    }

    private Interval Inverse => new(
        Range.Low < 0 ? -1 / Least : 1 / Range.High, Range.High > 0 ? 1 / Least : 1 / Range.Low, IsWhole: false);

    // Where the terms can cancel, their errors stay while the sum shrinks.
    private static FloatBounds Sum(Interval range, FloatBounds a, FloatBounds b)
    {
        bool cancels = (a.Range.Low < 0 && b.Range.High > 0) || (a.Range.High > 0 && b.Range.Low < 0);
        double exactTo = Math.Min(LargestWhole, Math.Min(Left(a, b), Left(b, a)));
        double error = !cancels || a.Error + b.Error == 0 || exactTo > LargestWhole / 2
            ? Math.Max(a.Error, b.Error)
            : ((a.Error * a.Most) + (b.Error * b.Most)) / Gap(range);
        return Settled(range, cancels ? 0 : Math.Min(a.Least, b.Least), error + 1, Math.Max(0, exactTo));

        static double Left(FloatBounds large, FloatBounds other) => large.ExactTo - Math.Max(
            large.Range.High > large.ExactTo ? Math.Max(0, -other.Range.Low) : 0,
            large.Range.Low < -large.ExactTo ? other.Range.High : 0);
    }

    private static double Gap(Interval range) => Math.Max(0, Math.Max(range.Low, -range.High));

    private static FloatBounds Settled(Interval range, double least, double error, double exactTo)
    {
        least = Math.Max(Math.Max(least, Gap(range)), range.IsWhole ? 1 : 0);
        var bounds = new FloatBounds(range, least, error, range.IsWhole ? exactTo : 0);
        return bounds.Most <= bounds.ExactTo ? bounds with { Error = 0, ExactTo = double.PositiveInfinity }
            : bounds.Fits && !double.IsNaN(error) ? bounds
            : bounds with { Error = double.PositiveInfinity, ExactTo = 0 };
    }
}
