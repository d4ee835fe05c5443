using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Measures;

/// <summary>Cuts an endless path into independent pieces, none of which feels how the path began.</summary>
internal static class LongRun
{
    /// <summary>The steps that count in a segment, for each step of its warm-up, unless the plan says less.</summary>
    public const int SegmentPerWarmUp = 7;

    /// <summary>Ages are counted in a float.</summary>
    public const long LongestWarmUp = (1 << 24) / (SegmentPerWarmUp + 1);

    /// <summary>The steps since a segment's path began.</summary>
    public static readonly Column Age = new("#age");

    private static readonly Column IsOpen = new("#open");

    /// <summary>
    /// The long-run ratio of each reward to the base. A cut with neither cycles nor segments gives the endless path.
    /// </summary>
    public static PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow, IEnumerable<Expr> rewards, Expr stepBase)
    {
        if (cut.WarmUp is not { } warmUp)
            return new([.. rewards], Regenerates(dynamics, cut)) { Base = stepBase };

        // A segment holds the excursions above the first threshold that begin within a fixed stretch of steps, each to its
        // end. Cutting them short instead would lose the long ones, which reach the event.
        var age = Age.Value + 1;
        var counts = IsOpen.Value > 0;
        var willCount = counts | ((age >= warmUp) & isLow);
        return new([.. rewards.Select(reward => Expr.If(counts, reward, 0))], (age >= warmUp + cut.SegmentSteps) & isLow)
        {
            Base = Expr.If(counts, stepBase, 0),
            Memory = [(Age, age), (IsOpen, willCount.AsNumber())],
            MaySplit = willCount,
        };
    }

    /// <summary>Whether the step ends in the regeneration state.</summary>
    public static Expr Regenerates(Dynamics dynamics, PathCut cut) => cut.Regeneration is null
        ? Expr.False
        : Expr.All(
            dynamics.Columns.Where(column => !column.IsHidden).Select(column => dynamics.Next(column.Value).Is(column.Initial)));
}
