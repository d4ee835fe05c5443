using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Methods.Stages;

/// <summary>
/// One stage of a stage-by-stage method: a trial runs until its path ends or it leaves an entrance state at the ceiling. A
/// trial from an entrance state first pauses, so one that jumped over this stage enters the next at once.
/// </summary>
/// <remarks>
/// Under truncation a trial plays roulette at the floor, and again whenever its distance from the ceiling has doubled. One in
/// four survives, and then stands for four. Weights thus grow as the square of the fall, far more slowly than hope fades.
/// </remarks>
internal sealed class EntranceBranching(ImmutableArray<double> thresholds, int? truncation) : Branching
{
    /// <summary>A row of saved states counts up to the square of this.</summary>
    private const int MostSpared = 1 << 12;

    private static readonly Column Pause = Dynamics.Pause with { InCopies = 1 };

    /// <summary>2^j after j rounds of roulette.</summary>
    private static readonly Column Spared = new("#spared", 1) { InCopies = 1 };

    private static readonly Variable Floor = new("#floor"), Ceiling = new("#ceiling"), Depth = new("#depth");

    private readonly bool truncates = truncation < thresholds.Length;

    public override ImmutableArray<Column> Columns => truncates ? [Pause, Spared] : [Pause];

    public override ImmutableArray<string> Settings { get; } = [Floor.Name, Ceiling.Name, Depth.Name];

    public override Expr Weight => truncates ? Spared.Value * Spared.Value : 1;

    public override bool KeepsCopies => true;

    public override double[] SettingsOf(Stage stage) =>
    [
        LevelFunction.Edge(stage.Floor),
        LevelFunction.Edge(stage.Ceiling),
        double.IsFinite(stage.Floor) ? Math.Min(stage.Ceiling, thresholds[^1]) - stage.Floor : 0,
    ];

    public override Expr IsLow(Expr importance) =>
        thresholds.IsEmpty ? Expr.True : importance < LevelFunction.Edge(thresholds[0]);

    public override BranchingDecision Decide(Expr importance, Expr factor)
    {
        var enters = importance >= Ceiling;
        var plays = truncates
            ? (importance < Floor - ((Spared.Value - 1) * Depth)) & (Spared.Value < MostSpared)
            : Expr.False;
        return new(Lives: !enters & (!plays | (Draws.Uniform("roulette") < 0.25)), Forks: enters, factor)
        {
            Next = truncates ? [0, Expr.If(plays, 2 * Spared.Value, Spared.Value)] : [0],
            Copies = Weight,
        };
    }
}
