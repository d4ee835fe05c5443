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
        string plain = ExpressionParser.IsName(name) && !name.Contains('-')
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
            var (type, isTransient) = (JaniSyntax.Type(json["type"]), json.Flag("transient"));
            var given = JaniSyntax.Optional(isTransient || type.IsArray ? json["initial-value"] : json.Optional("initial-value"));
            var initial = given is null ? null : scope.ReadFixedArray(given, type.Kind);
            if (initial?.Elements is not null != type.IsArray)
                throw new InputException(
                    given!.At, $"'{written}' is {(type.IsArray ? "an" : "no")} array, unlike its initial value");
            scope.Declare(new BoundName(written, Create(written, initial), json.At));

            // The initial value gives an array its length. Its element 2 is the variable NAME_2.
            Typed Create(string wanted, Typed? start)
            {
                if (start?.Elements is { } elements)
                    return Arrays.Of([.. elements.Select((element, i) => Create($"{wanted}_{i}", element))], json.At);
                string name = Reserve(wanted, automaton);
                if (isTransient)
                    transients[name] = ((Constant)start!.Value).Value;
                else
                    State.Add(
                        name, type, start is null ? null : new Literal(start, given!.At), startsLowest: false, scope, json.At);
                return Typed.OfVariable(name, type.Kind);
            }
        }
    }

    /// <summary>Reads an object with a <c>ref</c> and a <c>value</c>, which may assign several elements of an array.</summary>
    public static List<Assignment> Assignments(Json json, ModelScope scope)
    {
        int index = JaniSyntax.Optional(json.Optional("index")) is { } given ? (int)scope.ReadFixed(given, ValueKind.Int) : 0;
        var (written, source) = (JaniSyntax.Expression(json["ref"]), JaniSyntax.Expression(json["value"]));
        var (outOfBounds, value) = (scope.Read(written).OutOfBounds, scope.Read(source));
        List<Assignment> all = [.. Targets(written).SelectMany(target => Assign(target.Variable, value, target.When))];
        if ((outOfBounds | value.OutOfBounds) is var isOutside && isOutside != Expr.False)
            all.Add(Assignment.Check(isOutside, Arrays.OutOfBounds, json.At, index));
        return all;

        IEnumerable<(Typed Variable, Expr When)> Targets(Syntax target) => target switch
        {
            NameReference { Name: var name } when scope.Find(name) is BoundName => [(scope.Read(target), Expr.True)],
            Application { Operator: Arrays.Access, Operands: [var array, var place] } when scope.Read(place).Value is var i =>
                Targets(array).SelectMany(whole => Arrays.ElementsOf(whole.Variable, array.At)
                    .Select((element, k) => (element, When: whole.When & i.Is(k))).Where(part => part.When != Expr.False)),
            _ => throw new InputException(target.At, "only a variable, or an element of one, can be assigned"),
        };

        IEnumerable<Assignment> Assign(Typed variable, Typed to, Expr when) => variable.Elements is null
            ? [new(variable.Value.VariableNames().Single(), to.As(variable.Kind, source.At), json.At, index) { When = when }]
            : Arrays.Paired(variable, to, source.At).SelectMany(pair => Assign(pair.First, pair.Second, when));
    }

    /// <summary>Gives a transient variable a value for as long as an automaton is in a location.</summary>
    public void SetInLocation(Assignment assignment, string automaton, Expr isThere)
    {
        var (name, value, at, _) = assignment;
        isThere &= assignment.When;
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
