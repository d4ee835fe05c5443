using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Measures;

/// <summary>What a measure makes of one step of a path. The measure is the sum of the rewards over the sum of the base.</summary>
/// <param name="Rewards">What the step earns for the measure's event, and then for each of its others.</param>
/// <param name="Ends">Whether the path is over after this step.</param>
internal sealed record PathRules(ImmutableArray<Expr> Rewards, Expr Ends)
{
    /// <summary>What a step of a main trial adds to the base; null if each path counts as one.</summary>
    public Expr? Base { get; init; }

    /// <summary>
    /// Whether the rewards depend on how the step turns out, and so take its likelihood ratio. Otherwise they are known
    /// before it, like a mean holding time.
    /// </summary>
    public bool RewardsFollowStep { get; init; }

    /// <summary>Whether all further rewards are parts of the first, and so zero where it is.</summary>
    public bool OthersAreShares { get; init; }

    /// <summary>What the path must remember, such as the time, each with its value after the step.</summary>
    public ImmutableArray<(Column Column, Expr Next)> Memory { get; init; } = [];

    /// <summary>States in which the measure has no value.</summary>
    public ImmutableArray<ErrorState> ErrorStates { get; init; } = [];

    /// <summary>Whether the path may be split after this step.</summary>
    public Expr MaySplit { get; init; } = Expr.True;
}
