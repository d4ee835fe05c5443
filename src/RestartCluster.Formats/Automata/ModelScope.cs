using RestartCluster.Core.Expressions;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>
/// The names in force at some place of a model file. It turns <see cref="Syntax"/> into typed formulas over the state
/// variables alone. Definitions may stand in any order, and a constant without a value is missed only where it is used.
/// </summary>
internal sealed class ModelScope
{
    private readonly Dictionary<string, Definition> definitions = [];
    private readonly List<Definition> inOrder = [];

    // Null while a meaning is being worked out, which exposes a circular definition.
    private readonly Dictionary<string, Typed?> meanings = [];
    private readonly HashSet<string> missing;
    private readonly ModelScope? outer;
    private readonly IReadOnlyDictionary<string, string>? renames;
    private Func<Syntax, Typed?>? operators;

    public ModelScope() => (Budget, missing) = (new(), []);

    private ModelScope(ModelScope outer, IReadOnlyDictionary<string, string>? renames) =>
        (Budget, missing, this.outer, this.renames) = (outer.Budget, outer.missing, outer, renames);

    public Budget Budget { get; }

    /// <summary>The states in which what was read from this scope has no value. Whoever reads decides when they matter.</summary>
    public List<(Expr When, Location At)> OutOfBounds { get; } = [];

    /// <summary>The variables declared here, under the names that the file gives them.</summary>
    public IEnumerable<(string Name, Expr Value)> Variables =>
        inOrder.OfType<BoundName>().Where(name => name.Value.Elements is null).Select(name => (name.Name, name.Value.Value));

    public ModelScope Inner() => new(this, null);

    /// <summary>The scope of a property, which has operators of its own.</summary>
    /// <param name="meaning">Null for whatever a model's expressions may hold too.</param>
    public ModelScope With(Func<Syntax, Typed?> meaning) => new(this, null) { operators = meaning };

    /// <summary>The scope of a renamed module. Formulas are expanded first, so the renaming reaches into them.</summary>
    public ModelScope Renamed(IReadOnlyDictionary<string, string> newNames) => new(this, newNames);

    public Definition? Find(string name) => definitions.GetValueOrDefault(name) ?? outer?.Find(name);

    public void Declare(Definition definition)
    {
        if (!definitions.TryAdd(definition.Name, definition))
            throw ModelError.Twice(definition.Name, definition.At, definitions[definition.Name].At);
        inOrder.Add(definition);
        if (definition is ConstantDefinition { Value: null })
            missing.Add(definition.Name);
    }

    /// <summary>Checks every constant, formula and label declared here, and returns those that lack no value.</summary>
    public List<(string Name, Expr Value)> ResolveAll() =>
    [
        .. inOrder.Where(d => d is ConstantDefinition or Abbreviation && Meaning(d).Elements is null)
            .Select(d => (d.Name, Meaning(d).Value))
            .Where(named => missing.Count == 0
                || !Budget.Use(named.Value, definitions[named.Name].At).VariableNames().Any(missing.Contains)),
    ];

    public Typed Read(Syntax syntax)
    {
        var term = Resolve(syntax);
        Expr[] parts = [.. term.Leaves.Select(leaf => Budget.Use(leaf.Value, syntax.At))];
        if (missing.Count > 0 && parts.SelectMany(part => part.VariableNames()).FirstOrDefault(missing.Contains) is { } name)
            throw new InputException(
                Find(name)?.At ?? syntax.At, $"the constant '{name}' has no value; give it one with --set {name}=VALUE");
        return term;
    }

    /// <summary>Notes in <see cref="OutOfBounds"/> where it takes an element that an array lacks.</summary>
    public Expr Read(Syntax syntax, ValueKind kind)
    {
        var term = Read(syntax);
        if (term.OutOfBounds == Expr.True)
            throw new InputException(syntax.At, Arrays.OutOfBounds);
        if (term.OutOfBounds != Expr.False)
            OutOfBounds.Add((Budget.Use(term.OutOfBounds, syntax.At), syntax.At));
        return term.As(kind, syntax.At);
    }

    /// <summary>Like <see cref="ReadFixed"/>, for what may also be an array.</summary>
    public Typed ReadFixedArray(Syntax syntax, ValueKind kind) => Fixed(Read(syntax), kind, syntax.At);

    /// <summary>The value of an expression that must not depend on the state.</summary>
    public double ReadFixed(Syntax syntax, ValueKind kind) => ((Constant)RequireFixed(Read(syntax, kind), kind, syntax.At)).Value;

    private Typed Fixed(Typed term, ValueKind kind, Location at) => term.OutOfBounds == Expr.True
        ? throw new InputException(at, Arrays.OutOfBounds)
        : term.Map(kind, leaf => RequireFixed(leaf.As(kind, at), kind, at));

    private Expr RequireFixed(Expr e, ValueKind kind, Location at)
    {
        if (e is Constant { Value: var value } && !(kind == ValueKind.Int ? double.IsInteger(value) : double.IsFinite(value)))
            throw new InputException(
                at, $"expected {(kind == ValueKind.Int ? "an integer" : "a finite number")}, but this is {value}");
        return e is not Constant
            && Budget.Use(e, at).VariableNames().FirstOrDefault(name => !missing.Contains(name)) is { } variable
            ? throw new InputException(at, $"this must be constant, but depends on the variable '{variable}'")
            : e;
    }

    private Typed Resolve(Syntax syntax)
    {
        var term = Budget.Descend(syntax.At, () => operators?.Invoke(syntax) ?? syntax switch
        {
            Literal literal => literal.Value,
            NameReference name => Lookup(name.Name, name.At),
            Application use => BuiltIns.Apply(use, [.. use.Operands.Select(Resolve)]),
            FunctionCall call => Inline(call),
            ArrayConstructor array => Construct(array),
            _ => throw new InputException(
                syntax.At, $"nested operators are not supported: {syntax} stands inside another expression"),
        });
        Budget.Size(term.Value, syntax.At);
        return term;
    }

    private Typed Lookup(string name, Location at)
    {
        if (renames is not null)
            return Find(name) is Abbreviation formula
                ? Meaning(formula)
                : outer!.Lookup(renames.GetValueOrDefault(name, name), at);
        var owner = Owner(name, at, name.StartsWith('"') ? "label" : "name");
        return owner.Meaning(owner.definitions[name]);
    }

    private ModelScope Owner(string name, Location at, string what)
    {
        var scopes = new List<ModelScope>();
        for (var scope = this; scope is not null; scope = scope.outer)
        {
            if (scope.definitions.ContainsKey(name))
                return scope;
            scopes.Add(scope);
        }

        throw new InputException(at, NearName.Unknown(what, name, scopes.SelectMany(scope => scope.inOrder, (_, d) => d.Name)));
    }

    private Typed Meaning(Definition definition)
    {
        if (!meanings.TryAdd(definition.Name, null))
            return meanings[definition.Name] ?? throw Circular(definition);
        return meanings[definition.Name] = definition switch
        {
            BoundName known => known.Value,
            ConstantDefinition { Value: { } value } c => Fixed(Resolve(value), c.Kind, value.At),
            ConstantDefinition c => Typed.OfVariable(c.Name, c.Kind),
            Abbreviation { IsLabel: true } label => new(Resolve(label.Body).As(ValueKind.Bool, label.Body.At), ValueKind.Bool),
            Abbreviation formula => Resolve(formula.Body),
            _ => throw new InputException(definition.At, $"'{definition.Name}' is a function and must be called"),
        };
    }

    private Typed Inline(FunctionCall call)
    {
        string key = FunctionDefinition.Key(call.Function);
        var owner = Owner(key, call.At, "function");
        if (owner.definitions[key] is not FunctionDefinition function || function.Parameters.Length != call.Arguments.Length)
            throw new InputException(call.At, $"'{call.Function}' does not take {call.Arguments.Length} arguments");

        Budget.Spend(Budget.TermsPerCall, call.At);
        var body = owner.Inner();
        foreach (var ((name, kind), argument) in function.Parameters.Zip(call.Arguments))
            body.Declare(new BoundName(name, Resolve(argument).Map(kind, leaf => leaf.As(kind, argument.At)), function.At));
        if (!owner.meanings.TryAdd(key, null))
            throw Circular(function);
        var result = body.Resolve(function.Body).Map(function.Kind, leaf => leaf.As(function.Kind, function.Body.At));
        owner.meanings.Remove(key);
        return result;
    }

    private Typed Construct(ArrayConstructor array)
    {
        double length = ReadFixed(array.Length, ValueKind.Int);
        Budget.Spend((long)Math.Clamp(length * Budget.TermsPerCall, 0, int.MaxValue), array.At);
        return Arrays.Of([.. Enumerable.Range(0, (int)Math.Max(length, 0)).Select(Element)], array.At);

        Typed Element(int index)
        {
            var inner = Inner();
            inner.Declare(new BoundName(array.Index, Typed.Of(index), array.At));
            return inner.Resolve(array.Element);
        }
    }

    private static InputException Circular(Definition definition) =>
        new(definition.At, $"'{definition.Name}' is defined in terms of itself, which is not supported");
}
