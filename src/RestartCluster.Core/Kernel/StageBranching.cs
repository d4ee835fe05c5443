using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Kernel;

/// <summary>
/// For pilots: runs trials unsplit between the bounds of a <see cref="Stage"/>, and keeps the states in which they rise to its
/// ceiling. A trial first pauses for a turn, so one that starts at or above the ceiling enters at once.
/// </summary>
internal sealed class StageBranching : Branching
{
    /// <summary>Φ of the trial's state. Pilots read it from samples and entrance states.</summary>
    public static readonly Column Importance = new("#importance", double.NegativeInfinity);

    /// <summary>Above the stage's most in a trial that was given up. A saved trial counts on from 0, or from below it.</summary>
    public static readonly Column Steps = new("#steps");

    /// <summary>An importance may read this, to be one of several functions.</summary>
    public static readonly Variable Choice = new("pilot.choice");

    private static readonly Variable Floor = new("#floor"), Ceiling = new("#ceiling");
    private static readonly Variable GoesOn = new("#goes-on"), MostSteps = new("#most-steps");

    public override ImmutableArray<Column> Columns { get; } =
        [Importance, Steps, Dynamics.Pause with { Initial = 1, InCopies = 1 }];

    public override ImmutableArray<string> Settings { get; } =
        [Floor.Name, Ceiling.Name, GoesOn.Name, MostSteps.Name, Choice.Name];

    public override bool KeepsCopies => true;

    public override double[] SettingsOf(Stage stage) =>
    [
        LevelFunction.Edge(stage.Floor),
        LevelFunction.Edge(stage.Ceiling),
        stage.EndsAtCeiling ? 0 : 1,
        stage.MostSteps > 0 ? stage.MostSteps : double.PositiveInfinity,
        stage.Choice,
    ];

    public override Expr IsLow(Expr importance) => Floor.Is(double.NegativeInfinity) & (importance < Ceiling);

    public override BranchingDecision Decide(Expr importance, Expr factor)
    {
        var isNew = Dynamics.Pause.Value > 0;
        var steps = Expr.If(isNew, Expr.Min(Steps.Value, 0), Steps.Value) + 1;
        Expr enters = (importance >= Ceiling) & (isNew | (Importance.Value < Ceiling)), isOld = steps > MostSteps;
        return new(Lives: (importance >= Floor) & !isOld & (!enters | (GoesOn > 0)), Forks: enters | isOld, factor)
        {
            Next = [importance, steps, 0],
            Copies = 1,
        };
    }
}
