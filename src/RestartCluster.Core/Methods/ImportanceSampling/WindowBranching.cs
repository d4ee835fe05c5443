using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Methods.ImportanceSampling;

/// <summary>
/// Keeps what each trial is expected to contribute between 1 / <paramref name="window"/> and <paramref name="window"/>,
/// by splitting above and roulette below. No likelihood ratio can then grow a heavy tail where the guide is roughly right.
/// </summary>
internal sealed class WindowBranching(double window) : Branching
{
    /// <summary>A guide that is far off gets a few steps to come right, before its error is paid for in trials.</summary>
    private const double MostCopies = 16;

    public override BranchingDecision Decide(Expr importance, Expr factor)
    {
        Expr isHeavy = factor >= window, isLight = factor < 1 / window;
        var trials = Expr.Min(Expr.Floor(factor * (2 / window)), MostCopies);
        double survivor = 2 / window;
        var next = Expr.If(isHeavy, factor / trials, Expr.If(isLight, survivor, factor));
        return new(Lives: !isLight | (Draws.Uniform("roulette") * survivor < factor), Forks: isHeavy, next)
        {
            Copies = Expr.Max(trials - 1, 1),
        };
    }
}
