using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Solving;

/// <summary>
/// A set of states given by an interval for each variable: what can be known of a formula without visiting states.
/// Its answers err only towards "possible". Boxes narrowed from one another share a budget of steps, and once that is
/// spent everything is possible, so no model can make the reasoning slow.
/// </summary>
internal sealed class StateBounds
{
    private const long MostSteps = 20_000_000;

    private readonly Dictionary<string, Interval> declared;
    private readonly ImmutableDictionary<string, Interval> narrowed;
    private readonly StrongBox<long> steps;

    public StateBounds(IEnumerable<StateVariable> variables)
    {
        declared = variables.ToDictionary(
            v =>
                v.Name, v => new Interval(Math.Max(v.Min, -MarkovModel.LargestValue), Math.Min(v.Max, MarkovModel.LargestValue)));
        (narrowed, steps) = (ImmutableDictionary<string, Interval>.Empty, new(0));
    }

    private StateBounds(StateBounds wider, ImmutableDictionary<string, Interval> narrowed) =>
        (declared, this.narrowed, steps) = (wider.declared, narrowed, wider.steps);

    public bool IsExhausted => steps.Value > MostSteps;

    public Interval this[string name] =>
        narrowed.TryGetValue(name, out var range) ? range : declared.GetValueOrDefault(name, Interval.Anything);

    public StateBounds With(string name, Interval range) => new(this, narrowed.SetItem(name, range));

    public bool Allows(Expr condition) => Assume(condition) is not null;

    public Interval Range(Expr e) => e switch
    {
        Constant c => Interval.Point(c.Value),
        Variable v => this[v.Name],
        { IsCondition: true } => new(Assume(e, holds: false) is null ? 1 : 0, Allows(e) ? 1 : 0),
        _ when !Step() => Interval.Anything,
        Operation { Operator: Operator.If, Operands: [var condition, var a, var b] } =>
            (Assume(condition)?.Range(a), Assume(condition, holds: false)?.Range(b)) switch
            {
                ({ } then, { } otherwise) => then.Hull(otherwise),
                var (then, otherwise) => then ?? otherwise ?? Interval.Anything,
            },
        Operation o when Modulus(o) is { } n => new(0, n - 1),
        Operation { Operands: [var a] } o when Range(a) is var only => Interval.Apply(o.Operator, only, only),
        Operation { Operands: [var a, var b] } o => Interval.Apply(o.Operator, Range(a), Range(b)),
        _ => Interval.Anything,
    };

    /// <summary>A box around the states of this one in which the condition holds (or fails), or null if there is none.</summary>
    public StateBounds? Assume(Expr condition, bool holds = true) => condition switch
    {
        Constant c => c.Value != 0 == holds ? this : null,
        _ when !Step() => this,
        Operation { Operator: Operator.Not, Operands: [var a] } => Assume(a, !holds),
        Operation { Operator: Operator.And or Operator.Or, Operands: [var a, var b] } o => o.Operator == Operator.And == holds
            ? Assume(a, holds)?.Assume(b, holds)
            : Hull(Assume(a, holds), Assume(b, holds)),
        Operation { Operands: [var a, var b] } o => Compare(holds ? o.Operator : o.Operator.Opposite(), a, b),
        _ => this,
    };

    /// <summary>A formula that equals <paramref name="e"/> in this box, without the parts that the box decides.</summary>
    public Expr Simplify(Expr e) => e.Rewrite(node => node switch
    {
        Variable v when this[v.Name] is { IsPoint: true } range => range.Low,
        Operation o when o.Operator.IsComparison() && Range(o) is { IsPoint: true } truth =>
            truth.Low != 0 ? Expr.True : Expr.False,
        Operation { Operator: Operator.Not, Operands: [Operation { Operator: Operator.Equal or Operator.NotEqual } inner] } =>
            Expr.Of(inner.Operator.Opposite(), inner.Operands.AsSpan()),

        // Truth values that were turned into numbers and back, or the other way round.
        Operation { Operator: Operator.NotEqual, Operands: [var a, Constant { Value: 0 }] } when Indicated(a) is { } c => c,
        _ when Indicated(node) is Operation { Operands: [Variable v, Constant { Value: 0 }] } test
            && this[v.Name] == Interval.EitherTruth =>
            test.Operator switch { Operator.NotEqual => v, Operator.Equal => 1 - v, _ => node },
        _ => node,
    });

    private static Expr? Indicated(Expr e) =>
        e is Operation { Operator: Operator.If, Operands: [var condition, Constant { Value: 1 }, Constant { Value: 0 }] }
            ? condition
            : null;

    private bool Step() => ++steps.Value <= MostSteps;

    // Recognises a - n*floor(a/n), whose bounds are far tighter than those of its two halves.
    private double? Modulus(Operation o) =>
        o is { Operator: Operator.Subtract, Operands: [var a, var multiple] }
        && multiple is Operation { Operator: Operator.Multiply, Operands: [Constant n, var q] }
        && n.Value >= 1 && double.IsInteger(n.Value) && q == Expr.Floor(a / n) && Range(a).IsWhole ? n.Value : null;

    private StateBounds? Hull(StateBounds? a, StateBounds? b)
    {
        if (a is null || b is null || a == this || b == this)
            return a is null ? b : b is null ? a : this;
        steps.Value += a.narrowed.Count;
        return new(
            this, narrowed.SetItems(a.narrowed.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Hull(b[pair.Key])))));
    }

    private StateBounds? Compare(Operator op, Expr a, Expr b)
    {
        if (op is Operator.Greater or Operator.GreaterOrEqual)
            return Compare(op == Operator.Greater ? Operator.Less : Operator.LessOrEqual, b, a);

        var (x, y) = (Range(a), Range(b));
        return op switch
        {
            _ when !x.IsFinite || !y.IsFinite => this,
            Operator.Less => x.Low < y.High
                ? Narrow(a, x, x.Low, Math.Ceiling(y.High) - 1)?.Narrow(b, y, Math.Floor(x.Low) + 1, y.High)
                : null,
            Operator.LessOrEqual => x.Low <= y.High ? Narrow(a, x, x.Low, y.High)?.Narrow(b, y, x.Low, y.High) : null,
            Operator.Equal =>
                x.Low <= y.High && y.Low <= x.High ? Narrow(a, x, y.Low, y.High)?.Narrow(b, y, x.Low, x.High) : null,
            _ when x.IsPoint && y.IsPoint => x.Low != y.Low ? this : null,
            _ => y.IsPoint ? Exclude(a, x, y.Low) : x.IsPoint ? Exclude(b, y, x.Low) : this,
        };
    }

    private StateBounds? Exclude(Expr e, Interval range, double value) =>
        Narrow(e, range, range.Low == value ? value + 1 : range.Low, range.High == value ? value - 1 : range.High);

    // Only integer sums are taken apart, because rounding could cut off a value of any other.
    private StateBounds? Narrow(Expr e, Interval range, double low, double high)
    {
        if (!range.IsWhole || (low <= range.Low && high >= range.High))
            return this;
        (low, high) = (Math.Ceiling(Math.Max(low, range.Low)), Math.Floor(Math.Min(high, range.High)));
        if (low > high)
            return null;
        if (e is Variable v)
            return With(v.Name, new(low, high));
        if (e is not Operation { Operator: Operator.Add or Operator.Subtract, Operands: [var a, var b] } sum)
            return this;

        var (x, y) = (Range(a), Range(b));
        return !x.IsWhole || !y.IsWhole ? this
            : sum.Operator == Operator.Add ? Narrow(a, x, low - y.High, high - y.Low)?.Narrow(b, y, low - x.High, high - x.Low)
            : Narrow(a, x, low + y.Low, high + y.High)?.Narrow(b, y, x.Low - high, x.High - low);
    }
}
