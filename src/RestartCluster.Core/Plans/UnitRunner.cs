using System.Runtime.CompilerServices;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Plans;

/// <summary>
/// Runs the units of one experiment, on any number of threads. It compiles a program for each plan object that it meets.
/// </summary>
internal sealed class UnitRunner(Model model, Measure measure)
{
    /// <summary>A few tenths of a second on a small model, against the microseconds that passing a unit on costs.</summary>
    public const long DefaultEventBudget = 1 << 27;

    private readonly Lazy<CompiledModel> compiled = new(model.Compile);
    private readonly ConditionalWeakTable<Plan, Lazy<TrialProgram>> whole = [], staged = [];

    /// <exception cref="InvalidExperimentException">A trial met a fault of the model.</exception>
    public UnitResult Run(WorkUnit unit, CancellationToken token)
    {
        if (unit.Plan.RunWhole(compiled.Value, measure, unit, token) is { } answer)
            return new(answer, []);
        bool isStage = unit.Stage is not null;
        var program = (isStage ? staged : whole)
            .GetValue(unit.Plan, plan => new(() => Compile(plan, isStage)));
        using var loop = new TrialLoop(program.Value, unit);
        long budget = unit.Plan.EventBudget ?? DefaultEventBudget;
        var (outcome, pending, roots) = loop.Run(budget, token);
        return new(outcome, ChildUnits.Divide(unit, budget, pending, roots));
    }

    /// <summary>Runs a unit and all its descendants, one after the other.</summary>
    public Outcome RunTree(WorkUnit root, CancellationToken token)
    {
        var tree = new UnitTree(root);
        while (tree.TryNext(out var unit))
            tree.Absorb(unit.Key, Run(unit, token));
        return tree.Total!;
    }

    private TrialProgram Compile(Plan plan, bool isStage)
    {
        var counted = plan.Cut.Counted(measure);
        return plan.Compile(counted.Prepare(compiled.Value), counted, isStage);
    }
}
