using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Jani;

/// <summary>One instance of a JANI automaton. Its location is a variable that counts the locations from 0, as listed.</summary>
internal sealed class Automaton
{
    private readonly Json json;
    private readonly string name;
    private readonly ModelScope scope;
    private readonly JaniVariables variables;
    private readonly Dictionary<string, int> locations = [];
    private readonly Variable? location;

    public Automaton(Json json, ModelScope globals, JaniVariables variables)
    {
        this.json = json.Only("name", "variables", "restrict-initial", "locations", "initial-locations", "edges", "functions");
        (this.variables, scope, name) = (variables, globals.Inner(), variables.Reserve(json["name"].String()));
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

        int start = json.List("initial-locations") switch
        {
            [var only] => Number(only),
            [] => throw new InputException(json.At, $"'{name}' has no initial location"),
            var several => throw ModelError.Unsupported(
                "a model with several initial states", several[1].At, $"give '{name}' one initial location"),
        };
        if (listed.Count > 1)
        {
            location = new(variables.Reserve("location", name));
            variables.State.Add(new StateVariable(location.Name, start, 0, listed.Count - 1), json.At);
        }

        foreach (var place in listed)
            ReadTransientValues(place);
    }

    public (Expr Condition, Location At) Restriction => variables.Restriction(json, scope);

    /// <summary>The edges by action, with "" for the silent ones. Ask once every automaton has been declared.</summary>
    public ILookup<string, Command> Commands(Func<Json, string> readAction, bool isDiscreteTime) => json.List("edges").ToLookup(
        edge => edge.Optional("action") is { } action ? readAction(action) : "",
        edge => ReadEdge(edge.Only("location", "action", "rate", "guard", "destinations", "assignments"), isDiscreteTime));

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
            .Select(value => JaniVariables.Assignment(value.Only("ref", "value"), scope)))
        {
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

        var rate = Amount(edge.Optional("rate"));
        var guard = IsAt(edge["location"]) & variables.Condition(edge.Optional("guard"), scope);
        return new(name, guard, [.. edge.List("destinations").Select(ReadDestination)], rate, edge.At);

        Branch ReadDestination(Json destination)
        {
            int target = Number(destination.Only("location", "probability", "assignments")["location"]);
            ImmutableArray<Assignment> assignments =
                [.. edge.List("assignments").Concat(destination.List("assignments")).Select(ReadAssignment)];
            return new(
                Weight(rate, Amount(destination.Optional("probability"))),
                location is null ? assignments : assignments.Add(new(location.Name, target, destination.At)),
                (destination.Optional("probability") ?? edge.Optional("rate") ?? destination).At);
        }
    }

    private Assignment ReadAssignment(Json written)
    {
        // Tools disagree on whether an assignment sees the value from the location or the initial one.
        var assignment = JaniVariables.Assignment(written.Only("ref", "value", "index"), scope);
        return assignment.Value.VariableNames().FirstOrDefault(variables.IsSetInLocation) is { } transient
            ? throw ModelError.Unsupported($"reading '{transient}', which has values in locations, in an assignment", written.At)
            : assignment;
    }
}
