using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Solving;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>A variable's type as written. An integer may lack either bound.</summary>
internal sealed record VariableType(ValueKind Kind, Syntax? Low = null, Syntax? High = null);

/// <summary>Collects the state variables of a model file and settles their ranges and their one initial state.</summary>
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

    /// <summary>The variables, with the open initial values taken from a condition that must leave one state.</summary>
    public ImmutableArray<StateVariable> Complete(Expr condition, Location? conditionAt)
    {
        var box = new StateBounds(declared.Select(d => d.Variable with
        {
            Min = double.IsNaN(d.Variable.Initial) ? d.Variable.Min : d.Variable.Initial,
            Max = double.IsNaN(d.Variable.Initial) ? d.Variable.Max : d.Variable.Initial,
        }));

        // Each pass can carry a value one step further along equations such as x=y & y=z & z=1.
        for (int pass = 0; pass < 8; pass++)
            box = box.Assume(condition)
                ?? throw new InputException(conditionAt.GetValueOrDefault(), "no state meets the initial condition");

        foreach (var (variable, at) in declared.Where(d => !box[d.Variable.Name].IsPoint))
            throw ModelError.Unsupported(
                "a model with several initial states", conditionAt ?? at, $"give '{variable.Name}' one initial value");
        return [.. declared.Select(d => d.Variable with { Initial = box[d.Variable.Name].Low })];
    }
}
