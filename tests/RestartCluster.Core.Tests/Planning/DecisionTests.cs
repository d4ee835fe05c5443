using RestartCluster.Core.Importance;
using RestartCluster.Core.Importance.Learning;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Restart;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Tests.Methods;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Planning;

/// <summary>The planner's decisions, on made-up pilot results. Nothing here simulates.</summary>
public class DecisionTests
{
    private static readonly Situation Markov = new(new()) { MayTilt = true };
    private static readonly Plan Splitting = new RestartPlan(PathCut.None, new([1], [2]), 0);

    [Fact]
    public void A_chain_that_may_be_tilted_is_listed_first() => Assert.IsType<TableImportance>(Sources(Markov)[0]);

    [Fact]
    public void Splitting_begins_with_a_simple_function() =>
        Assert.IsType<PilotedImportance>(Sources(Markov with { MayTilt = false })[0]);

    [Fact]
    public void Without_a_balance_equation_nothing_is_listed() => Assert.Equal(
        [typeof(StructuralImportance), typeof(RepairedImportance), typeof(SubtreeFit), typeof(RepairedImportance)],
        Sources(Markov with { IsMarkov = false }).Select(s => s.GetType()));

    [Fact]
    public void A_given_function_is_the_only_one_tried() =>
        Assert.IsType<GivenImportance>(Assert.Single(Sources(Markov with { Given = new Hints { Importance = Q(1) } })));

    [Fact]
    public void Level_pilots_do_not_wait_for_rare_steps()
    {
        var steps = Steps(Markov with { HasRareSteps = true });
        Assert.Equal(double.PositiveInfinity, steps.Single(step => step.Source is PilotedImportance).Worth);
    }

    [Fact]
    public void More_variables_make_learning_wait_for_a_longer_run()
    {
        static double Worth(int variables) => Steps(Markov with { Variables = variables }).First(s => s.Source is Learner).Worth;
        Assert.Equal(10, Worth(120) / Worth(12), 1e-9);
    }

    [Fact]
    public void The_most_particular_setting_names_the_method()
    {
        static string? Named(Hints hints) => Catalog.Standard.MethodOf(hints)?.Name;
        Assert.Null(Named(new() { Paths = 10 }));
        Assert.Equal("restart", Named(new() { Importance = Q(1) }));
        Assert.Equal("fixed-effort", Named(new() { Importance = Q(1), Efforts = [1] }));
        Assert.Equal("importance-sampling", Named(new() { Tilt = Q(1) }));
    }

    [Fact]
    public void A_request_without_gaps_needs_no_pilots()
    {
        var whole = new Hints { Type = "restart", Importance = Q(1), Thresholds = [2], Retrials = [3], Paths = 10 };
        Assert.Equal(10, Catalog.Standard.PlanOf(whole)!.Paths);
        Assert.Null(Catalog.Standard.PlanOf(whole with { Retrials = null }));
    }

    [Theory]
    [InlineData(0.4, true)]
    [InlineData(1e-9, false)]
    public void Crude_simulation_is_enough_where_the_event_is_common(double value, bool isEnough) =>
        Assert.Equal(isEnough, Planner.IsEnough(new("crude", Run(value, noise: 0.5, cost: 1e6)), new Reach(Q(1) >= 5), 0.01));

    [Fact]
    public void The_plan_with_less_work_wins() => Assert.Equal(
        "cheap", Best(new("dear", Run(1e-9, 0.1, cost: 10)), new("cheap", Run(1e-9, 0.1, cost: 1))));

    [Fact]
    public void A_plan_that_finds_much_less_loses_however_cheap_it_looks() => Assert.Equal(
        "whole", Best(new("partial", Run(1e-10, 0.1, cost: 1)), new("whole", Run(1e-9, 0.1, cost: 50))));

    [Fact]
    public void A_function_that_nothing_has_checked_must_look_far_cheaper() => Assert.Equal(
        "checked", Best(new("guess", Run(1e-9, 0.1, cost: 1), Candidate.Unchecked), new("checked", Run(1e-9, 0.1, cost: 10))));

    private static SearchStep[] Steps(Situation situation) =>
        Catalog.Standard.Strategies.Select(strategy => strategy.Steps(situation)).First(steps => steps is not null)!;

    private static IImportanceSource[] Sources(Situation situation) => [.. Steps(situation).Select(step => step.Source)];

    private static string Best(params Candidate[] candidates)
    {
        var comparison = new PlanComparison(0.05);
        Array.ForEach(candidates, comparison.Add);
        return comparison.Best!.Name;
    }

    // Replications of 1000 paths that lie alternately above and below the value.
    private static PilotRun Run(double value, double noise, double cost) => new(
        Splitting,
        [.. Enumerable.Range(0, 32).Select(i => new Tally
        {
            Events = 10_000, Roots = 1000, Hits = 10, Base = 1000, Rewards =
                [1000 * value * (i % 2 == 0 ? 1 + noise : 1 - noise)],
        })],
        cost);
}
