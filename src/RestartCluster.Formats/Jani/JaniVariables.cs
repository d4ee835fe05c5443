using RestartCluster.Core.Expressions;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Jani;

/// <summary>
/// The variables of a JANI model. A transient one is no part of the state: it has its initial value, unless the current
/// location gives it another or a step assigns it, for the time of that step.
/// </summary>
internal sealed class JaniVariables(Budget budget)
{
    private readonly HashSet<string> taken = [];
    private readonly Dictionary<string, Expr> transients = [];
    private readonly Dictionary<string, (string Automaton, Expr Value)> byLocation = [];

    public VariableSet State { get; } = new();

    /// <summary>The initial value of each transient variable.</summary>
    public IReadOnlyDictionary<string, Expr> Transients => transients;

    /// <summary>A name that no other has and that experiment files can write; JANI allows any string.</summary>
    public string Reserve(string name, string? automaton = null)
    {
        string plain = ExpressionParser.IsName(name)
            ? name
            : "_" + string.Concat(name.Select(c => char.IsLetterOrDigit(c) ? c : '_'));
        string wanted = automaton is null ? plain : $"{automaton}.{plain}";
        string unique = wanted;
        for (int number = taken.Count; !taken.Add(unique); number++)
            unique = $"{wanted}_{number}";
        return unique;
    }

    /// <param name="automaton">Null for global variables.</param>
    public void Declare(IEnumerable<Json> declarations, ModelScope scope, string? automaton)
    {
        foreach (var json in declarations)
        {
            string written = JaniSyntax.Name(json.Only("name", "type", "transient", "initial-value"));
            var (name, type) = (Reserve(written, automaton), JaniSyntax.Type(json["type"]));
            scope.Declare(new BoundName(written, Typed.OfVariable(name, type.Kind), json.At));
            if (json.Flag("transient"))
                transients[name] = scope.ReadFixed(JaniSyntax.Expression(json["initial-value"]), type.Kind);
            else
                State.Add(name, type, JaniSyntax.Optional(json.Optional("initial-value")), startsLowest: false, scope, json.At);
        }
    }

    /// <summary>Reads an object with a <c>ref</c> and a <c>value</c>.</summary>
    public static Assignment Assignment(Json json, ModelScope scope)
    {
        var target = JaniSyntax.Expression(json["ref"]);
        var variable = scope.Read(target);
        if (target is not NameReference { Name: var name } || scope.Find(name) is not BoundName)
            throw new InputException(target.At, "only a variable can be assigned");
        int index = JaniSyntax.Optional(json.Optional("index")) is { } given ? (int)scope.ReadFixed(given, ValueKind.Int) : 0;
        return new(
            variable.Value.VariableNames().Single(), scope.Read(JaniSyntax.Expression(json["value"]), variable.Kind), json.At,
            index);
    }

    /// <summary>Gives a transient variable a value for as long as an automaton is in a location.</summary>
    public void SetInLocation(Assignment assignment, string automaton, Expr isThere)
    {
        var (name, value, at, _) = assignment;
        if (!transients.TryGetValue(name, out var initial))
            throw new InputException(at, $"'{name}' is not transient, so a location cannot give it a value");
        if (value.VariableNames().FirstOrDefault(transients.ContainsKey) is { } other)
            throw new InputException(
                at, $"the value of '{name}' in a location cannot depend on the transient variable '{other}'");
        var (owner, elsewhere) = byLocation.GetValueOrDefault(name, (automaton, initial));
        byLocation[name] = owner == automaton
            ? (automaton, Expr.If(isThere, value.AsNumber(), elsewhere))
            : throw ModelError.Unsupported($"giving '{name}' values in the locations of both '{owner}' and '{automaton}'", at);
        budget.Size(byLocation[name].Value, at);
    }

    /// <summary>The condition that a model or an automaton puts on the initial state.</summary>
    public (Expr Condition, Location At) Restriction(Json owner, ModelScope scope) =>
        (Condition(owner.Optional("restrict-initial"), scope), (owner.Optional("restrict-initial") ?? owner).At);

    /// <summary>A guard or a restriction, which is true if it is left out.</summary>
    public Expr Condition(Json? wrapped, ModelScope scope) =>
        JaniSyntax.Wrapped(wrapped) is { } condition ? InState(scope.Read(condition, ValueKind.Bool), condition.At) : Expr.True;

    public bool IsSetInLocation(string name) => byLocation.ContainsKey(name);

    /// <summary>The formula with the values that transient variables have between steps.</summary>
    public Expr InState(Expr e, Location at) => budget.Use(
        e.Rewrite(node => node is not Variable v ? node
            : byLocation.TryGetValue(v.Name, out var set) ? set.Value
            : transients.GetValueOrDefault(v.Name, v)),
        at);
}
