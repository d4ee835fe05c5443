using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Solving.Answers;
using RestartCluster.Core.Solving.Graphs;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Methods.Exact;

/// <summary>Lists a finite chain and solves it.</summary>
internal sealed class ExactMethod : Method
{
    public const string Word = "exact";

    /// <summary>What it may spend when it is named: some minutes.</summary>
    private const double MostCost = 3e11;

    /// <summary>
    /// An iteration stops at this share of the precision asked, which leaves room for ratios and sums of bounds.
    /// </summary>
    private const double ShareOfPrecision = 0.02;

    private const string Place = "method/type", Remedy = "leave the method to the pilots, which simulate it";

    public override string Name => Word;

    public override bool NeedsImportance => false;

    public override bool Simulates => false;

    public override bool IsAutomatic => true;

    public override string? Objection(PlanRequest request, CompiledModel model, Measure measure, PathCut cut) =>
        model.Tree is { } tree ? TreeChain.Objection(tree, measure)
        : model is not MarkovModel chain
            ? "it solves a Markov chain, and this model's laws are not all exponential, Erlang or hyperexponential"
            : Problem.Of(chain, measure) is null ? "it has no equations for this measure" : null;

    public override Plan? Read(PlanRequest request) => null;

    public override Solution? Solve(PilotContext pilots, double mostCost)
    {
        bool isNamed = double.IsInfinity(mostCost);
        var budget = new Budget(Math.Min(mostCost, MostCost), pilots.Token);
        var tree = pilots.Model.Tree is null ? null : TreeChain.List(pilots.Model, pilots.Measure, budget);
        Require(
            pilots.Model.Tree is null || tree is not null || !isNamed, Place, $"this tree has too many states to list; {Remedy}");
        if ((tree?.Model ?? pilots.Model) is not MarkovModel model || Problem.Of(model, tree?.Measure ?? pilots.Measure) is not { } problem)
            return null;
        if (List(problem, budget, isNamed, pilots.Measure.MustBeSolved) is not { } graph)
            return null;

        string states = $"{graph.States.Count:N0} state{(graph.States.Count == 1 ? "" : "s")}";
        pilots.Progress = $"The chain of {states} was being solved.";
        var answer = problem.Solve(new(problem.Model, graph, budget, ShareOfPrecision * pilots.Precision));
        pilots.Progress = null;
        Require(answer is not null || !isNamed, Place, $"the time is too long for the rates of a chain of {states}; {Remedy}");
        bool hasConverged = answer is not null && answer.Values.All(value => value.IsWithin(pilots.Precision / 2));
        if (!hasConverged && !isNamed)
            return null;

        if (hasConverged)
            pilots.Notes.Add($"The chain has {states}, and was solved. The bounds are those of the numerical error.");
        else
            pilots.Warnings.Add($"The iteration over {states} did not converge, so only the bounds hold. Try a simulation.");
        var solution = ExactReport.Of(pilots, answer!);
        return tree is { Measure.FurtherShares.IsEmpty: false } ? solution with { Shares = tree.Bounds(answer!.Shares) } : solution;
    }

    private static StateGraph? List(Problem problem, Budget budget, bool isNamed, string? whyNotSimulated)
    {
        var faults = problem.Model.ErrorStates;
        var isFaulty = Expr.Any(faults.Select(fault => fault.When));
        var listing = new WholeListing(problem with { Stop = problem.Stop | isFaulty }, budget, isNamed);
        var graph = listing.Run();
        foreach (int state in graph.IsComplete || isNamed ? graph.Where(isFaulty & !problem.Stop) : [])
            throw faults.First(fault => graph.Holds(fault.When, state)).ToException(graph.Describe(state));

        Require(
            graph.IsComplete || whyNotSimulated is null,
            "measure",
            $"this cannot be simulated, because {whyNotSimulated}; and the chain is too large to solve");
        string why = graph.IsFaulty ? "a step leaves the range of a variable, or has no finite rate"
            : listing.SeemsInfinite ? $"it seems infinite, since a variable has no bound; give it one, or {Remedy}"
            : $"it is too large, with over {graph.States.Count:N0} states; {Remedy}";
        Require(graph.IsComplete || !isNamed, Place, $"exact cannot list this chain: {why}");
        return graph.IsComplete ? graph : null;
    }
}
