using RestartCluster.Core.Expressions;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Jani;

/// <summary>One instance of a JANI automaton. Its location is a variable that counts the locations from 0, as listed.</summary>
internal sealed class Automaton
{
    private readonly Json json;
    private readonly string name;
    private readonly ModelScope globals, scope;
    private readonly JaniVariables variables;
    private readonly Dictionary<string, int> locations = [];
    private readonly Variable? location;
    private readonly Expr isAtStart;

    public Automaton(Json json, ModelScope globals, JaniVariables variables)
    {
        this.json = json.Only("name", "variables", "restrict-initial", "locations", "initial-locations", "edges", "functions");
        (this.variables, this.globals, scope) = (variables, globals, globals.Inner());
        name = variables.Reserve(json["name"].String());
        variables.Declare(json.List("variables"), scope, name);
        foreach (var function in json.List("functions"))
            scope.Declare(JaniSyntax.Function(function));

        var listed = json.List("locations");
        scope.Budget.Spend(listed.Count + json.List("variables").Count + json.List("functions").Count, json.At);
        foreach (var place in listed)
        {
            if (!locations.TryAdd(
                place.Without("time-progress").Only("name", "transient-values")["name"].String(), locations.Count))
                throw ModelError.Twice(place["name"].Text, place.At, listed[locations[place["name"].Text]].At);
        }

        int[] starts = [.. json.List("initial-locations").Select(Number).Distinct()];
        if (starts.Length == 0)
            throw new InputException(json.At, $"'{name}' has no initial location");
        if (listed.Count > 1)
        {
            location = new(variables.Reserve("location", name));
            variables.State.Add(new(location.Name, starts is [var only] ? only : double.NaN, 0, listed.Count - 1), json.At);
        }

        isAtStart = starts.Length > 1 ? Balanced.Any(starts.Select(start => location!.Is(start))) : Expr.True;
        foreach (var place in listed)
            ReadTransientValues(place);
    }

    public (Expr Condition, Location At) Restriction =>
        variables.Restriction(json, scope) is var (condition, at) ? (isAtStart & condition, at) : default;

    /// <summary>The edges by action, with "" for the silent ones. Ask once every automaton has been declared.</summary>
    /// <param name="inputs">Actions that it never blocks: where it has no edge for one, it has a self-loop of rate 1.</param>
    public ILookup<string, Command> Commands(Func<Json, string> readAction, IEnumerable<Json> inputs, bool isDiscreteTime)
    {
        var edges = json.List("edges").Select(edge => (
            Action: edge.Optional("action") is { } action ? readAction(action) : "",
            Command: ReadEdge(edge.Only("location", "action", "rate", "guard", "destinations", "assignments"), isDiscreteTime)))
            .ToList();
        foreach (var input in inputs.DistinctBy(readAction))
        {
            var isIdle = !Balanced.Any(edges.Where(edge => edge.Action == input.Text).Select(edge => edge.Command.Guard));
            edges.Add((input.Text, new(name, isIdle, [new(1, [], input.At)], 1, input.At)));
        }

        return edges.ToLookup(edge => edge.Action, edge => edge.Command);
    }

    // Exporters write a branch of rate r as the probability r/total, which is no number where the total is zero.
    private static Expr Weight(Expr rate, Expr probability) =>
        probability is Operation { Operator: Operator.Divide, Operands: [var part, var total] } && total == rate
            ? part
            : rate * probability;

    private int Number(Json place) => locations.TryGetValue(place.String(), out int number)
        ? number
        : throw new InputException(place.At, NearName.Unknown("location", place.Text, locations.Keys));

    private Expr IsAt(Json place) => Number(place) is var number && location is not null ? location.Is(number) : Expr.True;

    private Expr Amount(Json? wrapped) =>
        JaniSyntax.Wrapped(wrapped) is { } amount ? variables.InState(scope.Read(amount, ValueKind.Real), amount.At) : 1;

    private void ReadTransientValues(Json place)
    {
        var seen = new HashSet<string>();
        foreach (var assignment in place.List("transient-values")
            .SelectMany(value => JaniVariables.Assignments(value.Only("ref", "value"), scope)))
        {
            if (assignment.Fault is not null)
            {
                globals.OutOfBounds.Add((IsAt(place["name"]) & assignment.Value, assignment.At));
                continue;
            }

            if (!seen.Add(assignment.Variable))
                throw new InputException(assignment.At, $"'{assignment.Variable}' has two values in this location");
            variables.SetInLocation(assignment, name, IsAt(place["name"]));
        }
    }

    private Command ReadEdge(Json edge, bool isDiscreteTime)
    {
        if (edge.Optional("rate") is null != isDiscreteTime)
            throw new InputException(
                edge.At, isDiscreteTime ? "an edge of a dtmc cannot have a 'rate'" : "an edge of a ctmc needs a 'rate'");
        if (edge.List("destinations").Count == 0)
            throw new InputException(edge.At, "an edge needs 'destinations'");

        // An edge whose guard has no value counts as enabled, so that it shows its fault.
        scope.OutOfBounds.Clear();
        var guard = variables.Condition(edge.Optional("guard"), scope);
        guard = IsAt(edge["location"])
            & (guard | variables.InState(Balanced.Any(scope.OutOfBounds.Select(o => o.When)), edge.At));
        var rate = Amount(edge.Optional("rate"));
        return new(name, guard, [.. edge.List("destinations").Select(ReadDestination)], rate, edge.At);

        Branch ReadDestination(Json destination)
        {
            int target = Number(destination.Only("location", "probability", "assignments")["location"]);
            var weight = Weight(rate, Amount(destination.Optional("probability")));
            ImmutableArray<Assignment> assignments =
            [
                .. edge.List("assignments").Concat(destination.List("assignments")).SelectMany(ReadAssignments),
                .. scope.OutOfBounds.Select(o => Assignment.Check(o.When, Arrays.OutOfBounds, o.At, int.MinValue)),
            ];
            return new(
                weight,
                location is null ? assignments : assignments.Add(new(location.Name, target, destination.At)),
                (destination.Optional("probability") ?? edge.Optional("rate") ?? destination).At);
        }
    }

    private List<Assignment> ReadAssignments(Json written)
    {
        // Tools disagree on whether an assignment sees the value from the location or the initial one.
        var assignments = JaniVariables.Assignments(written.Only("ref", "value", "index"), scope);
        var read = assignments.SelectMany(assignment => assignment.Value.VariableNames().Concat(assignment.When.VariableNames()));
        return read.FirstOrDefault(variables.IsSetInLocation) is { } transient
            ? throw ModelError.Unsupported($"reading '{transient}', which has values in locations, in an assignment", written.At)
            : assignments;
    }
}
