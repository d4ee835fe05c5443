using RestartCluster.Core.Expressions;
using RestartCluster.Core.Solving;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>Commands that fire together, one from each party of a synchronisation.</summary>
/// <param name="Box">Encloses the states in which the guard holds.</param>
internal sealed record Choice(string? Action, ImmutableList<Command> Commands, Expr Guard, StateBounds Box)
{
    public ImmutableArray<Effect> Effects { get; init; } = [];

    public Location At => Commands[0].At;
}

/// <summary>One branch from each command of a choice.</summary>
/// <param name="Assignments">By variable, in terms of the state before the step.</param>
internal sealed record Effect(Expr Weight, ImmutableDictionary<string, Assignment> Assignments);
