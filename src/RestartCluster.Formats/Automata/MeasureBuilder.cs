using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>The times to which an operator on paths is confined. Either end may be open.</summary>
internal sealed record TimeBounds(
    Syntax? Lower = null, Syntax? Upper = null, bool ExcludesLower = false, bool ExcludesUpper = false);

/// <summary>Builds measures from the parts that the properties of PRISM and JANI have in common.</summary>
internal sealed class MeasureBuilder(IAutomataModel model)
{
    private bool IsDiscreteTime => model.Composition.Chain.IsDiscreteTime;

    public Expr Condition(Syntax condition) => model.InState(model.Scope.Read(condition, ValueKind.Bool), condition.At);

    /// <summary>A time, or in discrete time a number of steps.</summary>
    public double Time(Syntax syntax) => model.Scope.ReadFixed(syntax, ValueKind.Real) switch
    {
        < 0 and var time => throw new InputException(syntax.At, $"a time cannot be negative, but is {time}"),
        var steps when IsDiscreteTime && !(double.IsInteger(steps) && steps < MarkovModel.LargestValue) =>
            throw new InputException(
            syntax.At, $"a dtmc counts steps, so this must be an integer below {MarkovModel.LargestValue:N0}, but is {steps}"),
        var time => time,
    };

    public Measure RewardUntil(Expr rate, Syntax goal) =>
        rate is Constant { Value: 1 } ? new MeanTime(Condition(goal)) : new RewardUntil(rate, Condition(goal));

    /// <summary>The probability of a path formula. Each is an "until" or the complement of one.</summary>
    public Reach Path(string op, ImmutableArray<Syntax> operands, TimeBounds bounds, Location at)
    {
        var (a, b) = (operands.Length == 2 ? Condition(operands[0]) : Expr.True, Condition(operands[^1]));
        if (op == "X")
        {
            return IsDiscreteTime && bounds == new TimeBounds()
                ? new(b, Within: 1) { From = 1 }
                : throw ModelError.Unsupported("'X' with a time bound or in a ctmc", at);
        }

        if (op == "W" && bounds.Lower is not null)
            throw ModelError.Unsupported("'W' with a lower time bound", at);
        var (unless, goal) = op switch
        {
            "F" or "U" => (!a, b),
            "G" => (Expr.False, !b),
            "R" => (a, !b),
            _ => (b, !a & !b),
        };
        var composition = model.Composition;
        var until = Until(composition.Simplify(unless), composition.Simplify(goal), bounds, at);
        return until with { IsComplement = op is "G" or "R" or "W" };
    }

    private Reach Until(Expr unless, Expr goal, TimeBounds bounds, Location at)
    {
        double from = bounds.Lower is null ? 0 : Time(bounds.Lower) + (IsDiscreteTime && bounds.ExcludesLower ? 1 : 0);
        double? within = bounds.Upper is null ? null : Time(bounds.Upper) - (IsDiscreteTime && bounds.ExcludesUpper ? 1 : 0);
        bool isOpen = !IsDiscreteTime && (bounds.ExcludesLower || bounds.ExcludesUpper);
        if (within < from || (within == from && isOpen))
            throw new InputException(at, "no time lies within these bounds");

        // In continuous time an end of the interval has probability zero, except for time zero.
        if (isOpen && bounds.ExcludesLower && from == 0 && unless != Expr.False)
            throw ModelError.Unsupported("the bound >0 on an 'until' in a ctmc", at, "write >=0 or a later time");
        return new(goal, Within: within) { From = from, Unless = unless };
    }
}
