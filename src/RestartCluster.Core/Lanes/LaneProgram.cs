using System.Runtime.CompilerServices;
using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Lanes;

/// <summary>
/// Formulas compiled to run on every row of a block at once, in single precision. The inputs are the block's first columns,
/// and every formula sees them as they were before. Any number of threads may run it, each on its own block.
/// </summary>
internal sealed class LaneProgram
{
    private readonly Lazy<Pass[]> passes;

    /// <param name="updates">New values for the first inputs. The others stay as they are.</param>
    public LaneProgram(IReadOnlyList<string> inputs, IReadOnlyList<Expr> outputs, IReadOnlyList<Expr>? updates = null)
    {
        var schedule = new Schedule(inputs, outputs, updates ?? []);
        (Width, OutputColumns) = (schedule.Width, schedule.OutputColumns);
        Cost = schedule.Groups.Sum(group => group is [Call call] ? 6 + call.Operands.Length : group.Count / 120.0);

        // Pilots ask the cost of many programs that they never run.
        passes = new(() =>
        [
            .. schedule.Groups.Select(group => Pass.Of(group, schedule)),
            .. schedule.LateUpdates.Select(update => Pass.Copy(update.From, update.To)),
        ]);
    }

    /// <summary>The columns that a block needs.</summary>
    public int Width { get; }

    /// <summary>About how many nanoseconds a row takes. It is a count of operations, and so the same on every machine.</summary>
    public double Cost { get; }

    /// <summary>Where each output stands after <see cref="Run"/>.</summary>
    public ImmutableArray<int> OutputColumns { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Block block)
    {
        foreach (var pass in passes.Value)
            pass.Run(block);
    }
}
