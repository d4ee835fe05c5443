using RestartCluster.Core.Solving.Graphs;
using RestartCluster.Core.Solving.Transient;

namespace RestartCluster.Core.Solving.Answers;

/// <summary>Lists the chain of a problem, and gives up as soon as it seems too large to solve within a budget.</summary>
/// <param name="isRequired">Whether the user asked for it, so that only the limits of memory count.</param>
internal sealed class WholeListing(Problem problem, Budget budget, bool isRequired)
{
    /// <summary>With these, a solution takes up to about 2 GB.</summary>
    public const int MostStates = 5_000_000, MostMoves = 60_000_000;

    /// <summary>The packed states may take so many variables in all.</summary>
    private const long MostValues = 400_000_000;

    /// <summary>In nanoseconds, for listing a chain and searching its graph.</summary>
    private const double StateCost = 250, MoveCost = 40, WorkCost = 0.5;

    /// <summary>Solving takes a few times as long as listing, and an attempt that fails should lose little.</summary>
    private const double ShareOfBudget = 0.25;

    /// <summary>A chain that seems infinite is listed this far before a user is told so.</summary>
    private const int StatesOfEndlessChain = 200_000;

    /// <summary>Up to here squaring is affordable, whatever the time; and the growth of so few states tells nothing.</summary>
    private const int FewStates = 1000;

    private double spent, growth = 1;
    private int depth;

    public bool SeemsInfinite { get; } = ChainSize.SeemsInfinite(problem.Model, problem.Stop);

    public StateGraph Run()
    {
        double most = ShareOfBudget * budget.Left, mostByRanges = ChainSize.AtMost(problem.Model);
        double mostStates = !SeemsInfinite ? Math.Min(MostStates, MostValues / (1 + problem.Model.Variables.Length))
            : isRequired ? StatesOfEndlessChain : 0;
        double left = budget.Left;
        return new(problem.Model, problem.Stop, done =>
        {
            double cost = (StateCost * done.States) + (MoveCost * done.Moves) + (WorkCost * done.Work);
            budget.Spend(cost - spent);
            spent = cost;
            if (!isRequired && done.Levels.Count > depth && done.States > FewStates)
                (depth, growth) = (done.Levels.Count, Math.Min(ChainSize.Foreseen(done.Levels), mostByRanges));

            double factor = Math.Max(1, growth / done.States);
            double steps =
                done.States <= 2 * FewStates ? 0 : problem.Time * (problem.Model.IsDiscreteTime ? 1 : done.FastestExit);
            return factor * done.States <= mostStates && factor * done.Moves < MostMoves && factor * cost < most
                && (isRequired || factor * steps * Uniformisation.StepCost * (done.States + done.Moves) < left);
        });
    }
}
