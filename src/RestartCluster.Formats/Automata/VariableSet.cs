using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>A variable's type as written. An integer may lack either bound.</summary>
internal sealed record VariableType(ValueKind Kind, Syntax? Low = null, Syntax? High = null)
{
    /// <summary>Whether the rest describes the innermost elements of an array.</summary>
    public bool IsArray { get; init; }
}

/// <summary>Collects the state variables of a model file and settles their ranges and their initial states.</summary>
internal sealed class VariableSet
{
    private readonly List<(StateVariable Variable, Location At)> declared = [];

    /// <param name="initial">Null to leave it open.</param>
    /// <param name="startsLowest">Whether a variable without an initial value starts at its lower bound, or at zero.</param>
    public void Add(string name, VariableType type, Syntax? initial, bool startsLowest, ModelScope scope, Location at)
    {
        if (type.Kind == ValueKind.Real)
            throw ModelError.Unsupported(
                $"the real-valued variable '{name}'", at, "state variables must be integers or truth values");

        var (low, high) = type.Kind == ValueKind.Bool
            ? (0, 1)
            : (Bound(type.Low) ?? double.NegativeInfinity, Bound(type.High) ?? double.PositiveInfinity);
        double usual = !startsLowest ? double.NaN : double.IsFinite(low) ? low : 0;
        double start = initial is null ? usual : scope.ReadFixed(initial, type.Kind);
        Add(new StateVariable(name, start + 0.0, low, high), at);

        double? Bound(Syntax? bound) => bound is null ? null : scope.ReadFixed(bound, ValueKind.Int);
    }

    /// <summary>Adds a variable whose initial value is NaN if it is still open.</summary>
    public void Add(StateVariable variable, Location at)
    {
        var (name, start, low, high) = variable;
        string? error =
            declared.Count == Limits.Variables ? $"the model has more than {Limits.Variables} variables, which is the limit"
            : low > high ? $"the range of '{name}', {low}..{high}, is empty"
            : start < low || start > high ? $"'{name}' starts at {start}, outside its range {low}..{high}"
            : Math.Abs(start) >= MarkovModel.LargestValue || low >= MarkovModel.LargestValue || high <= -MarkovModel.LargestValue
                ? $"'{name}' starts beyond ±{MarkovModel.LargestValue:N0}, which is the limit for variables"
            : null;
        declared.Add(error is null ? (variable, at) : throw new InputException(at, error));
    }

    /// <summary>The variables in the first of the initial states, which a condition picks among the open values.</summary>
    public (ImmutableArray<StateVariable> Variables, InitialStates Initial) Complete(Expr condition, Location at)
    {
        ImmutableArray<StateVariable> open = [.. declared.Select(d =>
            double.IsNaN(d.Variable.Initial) ? d.Variable
                : d.Variable with { Min = d.Variable.Initial, Max = d.Variable.Initial })];
        var (states, areAll) = StateEnumeration.Where(open, condition);
        if (states.Count == 0)
        {
            throw new InputException(
                at, areAll ? "no state meets the initial condition" : "no state was found that meets the initial condition");
        }

        foreach (var (variable, value) in open.Zip(states[0]).Where(start => Math.Abs(start.Second) >= MarkovModel.LargestValue))
            throw ModelError.Unsupported($"an initial value of '{variable.Name}' without a bound", at, "give it one, or a range");
        ImmutableArray<StateVariable> first = [.. declared.Zip(states[0], (d, value) => d.Variable with { Initial = value })];
        bool isOne = areAll && states.Count == 1;
        var given = (isOne ? first : declared.Select(d => d.Variable)).Where(v => !double.IsNaN(v.Initial));
        var holds = Balanced.All(given.Select(v => new Variable(v.Name).Is(v.Initial))) & (isOne ? Expr.True : condition);
        return (first, new(holds, areAll ? states : null));
    }
}
