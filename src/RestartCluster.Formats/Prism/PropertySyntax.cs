using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Prism;

/// <param name="Name">Without its quotation marks; null if the property has none.</param>
/// <param name="Text">The property as written, on one line.</param>
internal sealed record PropertySyntax(string? Name, Syntax Body, string Text);

/// <summary>An operator such as <c>P=? [ ... ]</c> or <c>R{"cost"}&lt;5 [ ... ]</c>.</summary>
/// <param name="Operator">Its letter, without <c>min</c> or <c>max</c>; L for <c>LRA</c>.</param>
/// <param name="Rewards">What stands in braces after an <c>R</c>.</param>
/// <param name="Threshold">Null for <c>=?</c>.</param>
/// <param name="Filter">What stands in braces after the operand: states, and perhaps <c>min</c> or <c>max</c>.</param>
/// <param name="Text">As written.</param>
internal sealed record Query(
    char Operator, Syntax? Rewards, Threshold? Threshold, Syntax Operand, ImmutableArray<Syntax> Filter, string Text, Location At)
    : Syntax(At)
{
    public override string ToString() => $"'{Operator}'";
}

internal sealed record Threshold(string Relation, Syntax Bound);

/// <summary>An operator on paths, such as <c>U</c>, or on rewards, such as <c>C</c>; and <c>filter</c> or <c>multi</c>.</summary>
internal sealed record Temporal(string Operator, ImmutableArray<Syntax> Operands, TimeBounds Bounds, Location At) : Syntax(At)
{
    public override string ToString() => $"'{Operator}'";
}

/// <summary>A property that does not parse. Its error is raised only if it is asked for.</summary>
internal sealed record Unreadable(InputException Error, Location At) : Syntax(At);
