using RestartCluster.Core.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>JANI's arrays. Each has a fixed length, so it is only a list of formulas, and an index chooses among them.</summary>
internal static class Arrays
{
    /// <summary>The operators that list elements and that take one.</summary>
    public const string List = "av", Access = "aa";

    public const string OutOfBounds = "an index lies beyond the ends of its array";

    public static Typed Of(IReadOnlyList<Typed> elements, Location at)
    {
        var kind =
            elements.Count > 0 ? elements.Max(element => element.Kind) : throw ModelError.Unsupported("an empty array", at);
        var array = new Typed(0, kind) { Elements = elements, OutOfBounds = Balanced.Any(elements.Select(e => e.OutOfBounds)) };
        return array.Map(kind, leaf => leaf.As(kind, at));
    }

    public static Typed Element(Typed array, Typed index, Location at)
    {
        var (elements, i) = (ElementsOf(array, at), index.As(ValueKind.Int, at));
        return Among(0, elements.Count) with { OutOfBounds = array.OutOfBounds | index.OutOfBounds | IsOutside(i, elements) };

        Typed Among(int first, int end) => end - first == 1 ? elements[first]
            : (first + end) / 2 is var middle && i is Constant c ? (c.Value < middle ? Among(first, middle) : Among(middle, end))
            : Choose(i < middle, Among(first, middle), Among(middle, end), at);
    }

    /// <summary>One of two values of the same shape.</summary>
    public static Typed Choose(Expr condition, Typed a, Typed b, Location at) => a.Elements is null && b.Elements is null
        ? new(Expr.If(condition, a.Value, b.Value), a.Kind > b.Kind ? a.Kind : b.Kind)
        : Of([.. Paired(a, b, at).Select(pair => Choose(condition, pair.First, pair.Second, at))], at);

    public static IEnumerable<(Typed First, Typed Second)> Paired(Typed a, Typed b, Location at) =>
        ElementsOf(a, at).Count == ElementsOf(b, at).Count
            ? a.Elements!.Zip(b.Elements!)
            : throw ModelError.Unsupported(
                "an array whose length changes", at, $"these have {a.Elements!.Count} and {b.Elements!.Count} elements");

    public static IReadOnlyList<Typed> ElementsOf(Typed array, Location at) =>
        array.Elements ?? throw new InputException(at, "expected an array here");

    /// <summary>Where an operation is out of bounds. An operand that its earlier ones make needless is not worked out.</summary>
    public static Expr OutOfBoundsIn(string op, Typed[] operands) => (op, operands) switch
    {
        _ when operands.All(operand => operand.OutOfBounds == Expr.False) => Expr.False,
        ("?", [var c, var a, var b]) => c.OutOfBounds | Expr.If(c.Value, a.OutOfBounds, b.OutOfBounds),
        ("&" or "=>" or "|", _) => Enumerable.Reverse(operands).Aggregate(
            Expr.False, (later, operand) => operand.OutOfBounds | ((op == "|" ? !operand.Value : operand.Value) & later)),
        _ => Balanced.Any(operands.Select(operand => operand.OutOfBounds)),
    };

    private static Expr IsOutside(Expr index, IReadOnlyList<Typed> elements) => (index < 0) | (index >= elements.Count);
}
