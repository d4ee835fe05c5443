using RestartCluster.Core.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>A command of a PRISM module, or an edge of a JANI automaton.</summary>
/// <param name="Owner">The module or automaton, for messages.</param>
/// <param name="Total">What the weights of the branches must add up to, if anything.</param>
internal sealed record Command(string Owner, Expr Guard, ImmutableArray<Branch> Branches, Expr? Total, Location At);

/// <param name="Weight">A rate, or a probability in discrete time.</param>
internal sealed record Branch(Expr Weight, ImmutableArray<Assignment> Assignments, Location At);

/// <param name="Index">Assignments of one index happen at once, and see those of lower indices.</param>
internal sealed record Assignment(string Variable, Expr Value, Location At, int Index = 0)
{
    /// <summary>Where it is made. An element of an array is assigned only if the index is its own.</summary>
    public Expr When { get; init; } = Expr.True;

    /// <summary>If given, it assigns no variable: a step at whose turn the value is not zero has this fault.</summary>
    public string? Fault { get; init; }

    public static Assignment Check(Expr isFaulty, string fault, Location at, int index) =>
        new($"#{at}#{index}#{fault}", isFaulty, at, index) { Fault = fault };
}

/// <summary>A step that takes one enabled command from each party. A command that acts alone is a party of its own.</summary>
/// <param name="Action">Null for a step without a name.</param>
internal sealed record Synchronisation(string? Action, ImmutableArray<ImmutableArray<Command>> Parties);
