using System.Runtime.CompilerServices;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Plans;

/// <summary>
/// Runs the units of one experiment, on any number of threads. It compiles a program for each plan object that it meets.
/// </summary>
internal sealed class UnitRunner(Model model, Measure measure) : IUnitRunner
{
    /// <summary>A few tenths of a second on a small model, against the microseconds that passing a unit on costs.</summary>
    public const long DefaultEventBudget = 1 << 27;

    private readonly Lazy<CompiledModel> compiled = new(model.Compile);
    private readonly ConditionalWeakTable<Plan, Lazy<TrialProgram>> whole = [], staged = [];
    private readonly ConditionalWeakTable<Plan, Replication> replications = [];

    /// <summary>For a <see cref="Derived"/> measure, the runner of each term.</summary>
    public ImmutableArray<Lazy<UnitRunner>> Terms { get; init; } = [];

    public IUnitSource Begin(WorkRequest request) => request.Id.IsPilot
        ? new UnitTree(request.Unit)
        : new ReplicationUnits(request, replications.GetValue(request.Unit.Plan, For(request.Unit.Plan).ReplicationOf));

    public UnitResult Run(WorkUnit unit, CancellationToken token)
    {
        try
        {
            return For(unit.Plan).Simulate(unit, token);
        }
        catch (InfiniteValueException)
        {
            return new(new(Tally.Infinite, SavedStates.None, SavedStates.None), []);
        }
    }

    private UnitResult Simulate(WorkUnit unit, CancellationToken token)
    {
        if (unit.Task is { } task)
            return new(task.Run(model, measure, unit.Plan, RunFinite, token), []);
        if (unit.Plan.RunWhole(compiled.Value, measure, unit, token) is { } answer)
            return new(answer, []);
        bool isStage = unit.Stage is not null;
        var program = (isStage ? staged : whole)
            .GetValue(unit.Plan, plan => new(() => Compile(plan, isStage)));
        using var loop = new TrialLoop(program.Value, unit);
        long budget = unit.Plan.EventBudget ?? DefaultEventBudget;
        var (outcome, pending, roots) = loop.Run(budget, token);
        return new(outcome, ChildUnits.Divide(unit, budget, pending, roots));

        Outcome RunFinite(WorkRequest request) =>
            RunAll(request, token) is { Tally.IsInfinite: false } finite ? finite : throw new InfiniteValueException("");
    }

    /// <summary>Runs all the units of a request, one after the other.</summary>
    public Outcome RunAll(WorkRequest request, CancellationToken token) => RunAll(Begin(request), token);

    public Outcome RunAll(IUnitSource units, CancellationToken token)
    {
        while (units.TryNext(out var unit))
            units.Absorb(unit.Key, Run(unit, token));
        return units.Total!;
    }

    /// <summary>The plan with its table, which is solved if it lacks it.</summary>
    public Plan Solve(Plan plan, CancellationToken token)
    {
        if (!plan.LacksValues)
            return plan;
        var counted = plan.Cut.Counted(measure);
        return plan.WithValues(SolvedTable.Required(counted.Prepare(compiled.Value), counted, plan.Cut, plan.Table!, token));
    }

    private UnitRunner For(Plan plan) => Terms.IsEmpty ? this : Terms[plan.Cut.Term!.Value].Value;

    private Replication ReplicationOf(Plan plan)
    {
        var cycles = plan.Replication();
        return InitialPassage.Of(compiled.Value, measure, plan) is not { } passage
            ? cycles
            : (rounds, paths, countsLevels, _) => passage.Before(cycles(rounds, paths, countsLevels), rounds, paths);
    }

    private TrialProgram Compile(Plan plan, bool isStage)
    {
        var counted = plan.Cut.Counted(measure);
        return plan.Compile(counted.Prepare(compiled.Value), counted, isStage);
    }
}
