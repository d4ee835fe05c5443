using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Kernel;

/// <summary>
/// The part of a method that decides, after each step, whether a trial dies, goes on or is copied. This one does neither.
/// </summary>
internal class Branching
{
    /// <summary>What it keeps in each trial.</summary>
    public virtual ImmutableArray<Column> Columns => [];

    /// <summary>Columns that hold the same number for every trial of a unit.</summary>
    public virtual ImmutableArray<string> Settings => [];

    /// <summary>Whether the trial is a main trial, whose steps count towards the base.</summary>
    public virtual Expr IsMain => Expr.True;

    /// <summary>How many trials this one stands for, after roulette.</summary>
    public virtual Expr Weight => 1;

    /// <summary>The column of the weight level w, if there are levels.</summary>
    public virtual Column? Level => null;

    /// <summary>1 / r_w for each weight level.</summary>
    public virtual double[] LevelWeights { get; } = [1];

    /// <summary>Whether copies are entrance states to hand back, and not trials to run.</summary>
    public virtual bool KeepsCopies => false;

    /// <summary>The values of the <see cref="Settings"/>.</summary>
    public virtual double[] SettingsOf(Stage stage) => [];

    /// <summary>Whether no retrial lives at this importance.</summary>
    public virtual Expr IsLow(Expr importance) => Expr.True;

    /// <param name="importance">Φ after the step; minus infinity where the path may not be split.</param>
    /// <param name="factor">The trial's <see cref="TrialWeight.NextFactor"/>.</param>
    public virtual BranchingDecision Decide(Expr importance, Expr factor) => new(Lives: Expr.True, Forks: Expr.False, factor);

    /// <summary>Completes the rows that have just forked. <see cref="Columns"/> are their last but for the count.</summary>
    /// <param name="entries">By level, to count the trials that rose to it.</param>
    public virtual void Complete(WaitingTrials waiting, int firstRow, long[] entries, ref ScalarRandom random)
    {
    }
}

/// <summary>What becomes of a trial whose path has not ended.</summary>
/// <param name="Factor">Its weight factor, and that of its copies.</param>
internal sealed record BranchingDecision(Expr Lives, Expr Forks, Expr Factor)
{
    /// <summary>How many copies a fork makes, unless <see cref="Branching.Complete"/> says.</summary>
    public Expr? Copies { get; init; }

    /// <summary>The branching's own columns after the step, in their order.</summary>
    public ImmutableArray<Expr> Next { get; init; } = [];
}
