using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>
/// Finds the ways in which a choice can go wrong: a bad rate, probabilities that do not add up, an update out of range.
/// What constants decide is refused at once; what guards and ranges cannot rule out becomes a <see cref="ErrorState"/>.
/// </summary>
internal sealed class ChoiceChecker(IEnumerable<StateVariable> variables, bool isDiscreteTime, Budget budget)
{
    // PRISM's own default, and wide enough for single precision.
    private const double SumTolerance = 1e-5;

    // What 1 - 0.3 - 0.3 - 0.4 leaves is zero, not a negative weight.
    private const double Rounding = 1e-14;

    private readonly Dictionary<string, StateVariable> declared = variables.ToDictionary(v => v.Name);
    private readonly SinglePrecision floats = new(variables);
    private readonly List<(Location At, string Cause, Expr Condition)> found = [];

    public ImmutableArray<ErrorState> ErrorStates =>
    [
        .. found.GroupBy(f => (f.At, f.Cause), f => f.Condition)
            .Select(same => new ErrorState(Balanced.Any(same.Distinct()), ModelError.Place(same.Key.At), same.Key.Cause)),
    ];

    public void Inspect(Choice choice)
    {
        foreach (var command in choice.Commands)
            InspectWeights(choice, command);
        foreach (var effect in choice.Effects)
        {
            foreach (var assignment in effect.Assignments.Values.OrderBy(a => a.Index)
                .ThenBy(a => a.Variable, StringComparer.Ordinal))
            {
                if (assignment.Fault is { } fault)
                    Add(choice, choice.Box.Simplify(assignment.Value.AsCondition()) & (effect.Weight > 0), assignment.At, fault);
                else if (declared.TryGetValue(assignment.Variable, out var variable))
                    InspectUpdate(choice, effect.Weight, assignment, variable);
            }
        }
    }

    private static bool IsUnitStep(Assignment assignment) =>
        LinearForm.Of(assignment.Value) is { Offset: >= -1 and <= 1, Weights.Count: 1 } form
        && form.Weights.GetValueOrDefault(assignment.Variable) == 1;

    // The terms of p + (1 - p) cancel, which their ranges cannot show. Whatever is not linear counts as one unknown.
    private static Expr Cancelled(Expr sum)
    {
        var unknowns = new Dictionary<Expr, Variable>();
        var linear = sum.Rewrite(node => node switch
        {
            not Operation or { IsCondition: true } => node,
            Operation { Operator: Operator.Add or Operator.Subtract or Operator.Negate } => node,
            Operation { Operator: Operator.Multiply, Operands: [Constant, _] } => node,
            Operation { Operator: Operator.Multiply or Operator.Divide, Operands: [_, Constant] } => node,
            _ => unknowns.GetValueOrDefault(node) ?? (unknowns[node] = new($"#{unknowns.Count}")),
        });
        return LinearForm.Of(linear) is { } form && form.Weights.Values.All(w => Math.Abs(w) < Rounding) ? form.Offset : sum;
    }

    private void InspectWeights(Choice choice, Command command)
    {
        string what = isDiscreteTime ? "probability" : "rate";
        foreach (var (weight, _, at) in command.Branches)
        {
            if (weight is Constant { Value: var value } && !(value > -Rounding && double.IsFinite(value)))
                throw new InputException(at, $"a {what} of '{command.Owner}' is {value}, but must be finite and not negative");

            var isValid = (weight is not Constant && floats.HasExactSign(weight) ? weight >= 0 : weight > -Rounding)
                & (choice.Box.Range(weight).IsFinite ? Expr.True : weight < double.PositiveInfinity);
            Add(choice, !isValid, at, $"a {what} of '{command.Owner}' is negative or no finite number");
        }

        // Added from the left, a few weights give the very formula that an exporter wrote as their total.
        var sum = command.Branches.Length <= 16
            ? Expr.Sum(command.Branches.Select(b => b.Weight))
            : Balanced.Sum(command.Branches.Select(b => b.Weight));
        if (command.Total is not { } total || sum == total)
            return;

        string cause = $"the probabilities of a step of '{command.Owner}' do not add up to 1";
        if (sum is Constant all && total is Constant due && Math.Abs(all.Value - due.Value) > SumTolerance * due.Value)
            throw new InputException(command.At, $"{cause}, but to {all.Value / due.Value:G6}");

        Add(choice, Expr.Of(Operator.Abs, Cancelled(sum - total)) > SumTolerance * total, command.At, cause);
    }

    private void InspectUpdate(Choice choice, Expr weight, Assignment assignment, StateVariable variable)
    {
        // A path would need millions of steps of one to carry a variable from its start to the largest value.
        double limit = IsUnitStep(assignment) && Math.Abs(variable.Initial) < MarkovModel.LargestValue / 2
            ? double.PositiveInfinity
            : MarkovModel.LargestValue - 1;
        var (value, low, high) = (assignment.Value, Math.Max(variable.Min, -limit), Math.Min(variable.Max, limit));
        var isValid = (low < -MarkovModel.LargestValue ? Expr.True : value >= low)
            & (high > MarkovModel.LargestValue ? Expr.True : value <= high)
            & (choice.Box.Range(value).IsWhole ? Expr.True : value.Is(Expr.Floor(value)));
        Add(choice, !isValid & weight > 0, assignment.At, $"the update takes '{variable.Name}' out of its range {low}..{high}");
    }

    private void Add(Choice choice, Expr condition, Location at, string cause)
    {
        if (choice.Box.Allows(budget.Use(condition, at)))
            found.Add((at, cause, budget.Use(choice.Guard & choice.Box.Simplify(condition), at)));
    }
}
