using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Methods.Thresholds;

/// <summary>
/// Splitting at thresholds (2019 paper). A trial has a birth level b and a weight level w, and counts with 1 / r_w. On reaching
/// level l, w falls as the method says, and the trial dies if w &lt; b. While l &gt; w it is split, a level each turn.
/// </summary>
internal sealed class ThresholdBranching : Branching
{
    private static readonly Column WeightLevel = new("#level"), BirthLevel = new("#birth");

    private readonly Func<Expr, Expr, Expr> keptLevel;
    private readonly LevelFunction levels;
    private readonly double[] copies;
    private readonly int[] wholeCopies;
    private readonly bool isUneven, pauses;

    public ThresholdBranching(
        SplittingLevels splits, Func<Expr, Expr, Expr> keptLevel, Dynamics dynamics, Expr importance, bool warmsUp)
    {
        this.keptLevel = keptLevel;
        levels = new(splits.Thresholds);
        double[] retrials = [1, .. splits.RetrialsByThreshold];
        copies = [.. retrials.Select(r => r - 1)];
        wholeCopies = [.. copies.Select(count => (int)count)];
        isUneven = copies.Skip(1).Any(count => count == 0 || !double.IsInteger(count));
        double weight = 1;
        LevelWeights = [.. retrials.Select(r => weight /= r)];

        // Without a jump over several thresholds no trial ever pauses, and the step is shorter.
        bool startsHigh = dynamics.AtStart(levels.Of(importance)) > 0;
        pauses = startsHigh || warmsUp || dynamics.LargestRise(importance) > levels.Narrowest * (1 + 1e-6);
        Columns = pauses
            ? [Dynamics.Pause with { Initial = startsHigh ? 1 : 0 }, WeightLevel, BirthLevel]
            : [WeightLevel, BirthLevel];
    }

    public override ImmutableArray<Column> Columns { get; }

    public override Expr IsMain => BirthLevel.Value.Is(0);

    public override Column Level => WeightLevel;

    public override double[] LevelWeights { get; }

    public override Expr IsLow(Expr importance) => levels.Of(importance).Is(0);

    public override BranchingDecision Decide(Expr importance, Expr factor)
    {
        Expr level = levels.Of(importance), kept = keptLevel(WeightLevel.Value, level);
        var rises = level > kept;
        var next = Expr.If(rises, kept + 1, kept);
        return new(Lives: kept >= BirthLevel.Value, Forks: rises, factor)
        {
            Next = pauses ? [level - Expr.Min(level, next), next, BirthLevel.Value] : [next, BirthLevel.Value],
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Complete(WaitingTrials waiting, int firstRow, long[] entries, ref ScalarRandom random)
    {
        // The row ends with the weight level, the birth level and the count.
        int[] byLevel = wholeCopies;
        nint width = waiting.Width;
        int* first = waiting.Row(firstRow + 1) - 3, end = waiting.Row(waiting.Count);
        for (int* tail = first; tail < end; tail += width)
        {
            int w = float.ConvertToIntegerNative<int>(*(float*)tail);
            entries[w]++;
            tail[1] = tail[0];
            tail[2] = byLevel[w];
        }

        if (!isUneven)
            return;
        for (int* tail = first; tail < end; tail += width)
            tail[2] = (int)random.Round(copies[float.ConvertToIntegerNative<int>(*(float*)tail)]);
        waiting.DropEmpty(firstRow);
    }
}
