using RestartCluster.Core.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>
/// An expression of a model file as it was written, before its names have a meaning. See <see cref="ModelScope"/>.
/// </summary>
internal abstract record Syntax(Location At);

internal sealed record Literal(Typed Value, Location At) : Syntax(At);

/// <summary>The use of a name.</summary>
/// <param name="Name">The name of a label includes its quotation marks.</param>
internal sealed record NameReference(string Name, Location At) : Syntax(At);

/// <summary>An operator or a built-in function, spelt as in PRISM, with its operands.</summary>
internal sealed record Application(string Operator, ImmutableArray<Syntax> Operands, Location At) : Syntax(At);

/// <summary>A call of a function that the model defines.</summary>
internal sealed record FunctionCall(string Function, ImmutableArray<Syntax> Arguments, Location At) : Syntax(At);

/// <summary>An array whose element is <paramref name="Element"/> for each value of an index.</summary>
internal sealed record ArrayConstructor(string Index, Syntax Length, Syntax Element, Location At) : Syntax(At);

internal enum ValueKind
{
    Bool,
    Int,
    Real,
}

/// <summary>A formula with its type in the model's language.</summary>
internal sealed record Typed(Expr Value, ValueKind Kind)
{
    /// <summary>Null unless it is an array, of which <see cref="Kind"/> is the innermost type.</summary>
    public IReadOnlyList<Typed>? Elements { get; init; }

    /// <summary>Holds where working it out takes an element beyond the ends of an array.</summary>
    public Expr OutOfBounds { get; init; } = Expr.False;

    /// <summary>Itself, or all the numbers and truth values of an array.</summary>
    public IEnumerable<Typed> Leaves => Elements?.SelectMany(element => element.Leaves) ?? [this];

    public static Typed Of(bool truth) => new(truth ? Expr.True : Expr.False, ValueKind.Bool);

    public static Typed Of(double number) => new(number, double.IsInteger(number) ? ValueKind.Int : ValueKind.Real);

    /// <summary>The reading of a variable, which holds a truth value as 1 or 0.</summary>
    public static Typed OfVariable(string name, ValueKind kind) =>
        new(kind == ValueKind.Bool ? new Variable(name).AsCondition() : new Variable(name), kind);

    /// <summary>The formula, if its type may stand where <paramref name="wanted"/> is needed.</summary>
    public Expr As(ValueKind wanted, Location at) =>
        Elements is not null ? throw new InputException(at, $"expected {Describe(wanted)}, but this is an array")
        : Kind == wanted || (Kind, wanted) is (ValueKind.Int, ValueKind.Real) ? Value
        : throw new InputException(at, $"expected {Describe(wanted)}, but this is {Describe(Kind)}" + Advice(wanted));

    /// <summary>The same shape with each of its <see cref="Leaves"/> changed, to one of this type.</summary>
    public Typed Map(ValueKind kind, Func<Typed, Expr> change) => Elements is null
        ? this with { Value = change(this), Kind = kind }
        : this with { Elements = [.. Elements.Select(element => element.Map(kind, change))], Kind = kind };

    private static string Describe(ValueKind kind) =>
        kind switch { ValueKind.Bool => "a condition", ValueKind.Int => "an integer", _ => "a real number" };

    private string Advice(ValueKind wanted) =>
        (Kind, wanted) is (ValueKind.Real, ValueKind.Int) ? "; floor or ceil makes an integer, and division never does" : "";
}
