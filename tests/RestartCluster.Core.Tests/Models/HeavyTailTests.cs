using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Components;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Tests.Methods;
using static RestartCluster.Core.Tests.Models.Estimates;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Models;

public class HeavyTailTests
{
    private static readonly Variable A = new("a"), B = new("b");

    // From the level-crossing recursion. Splitting by length alone finds only a part of it.
    [Fact]
    public void One_long_service_is_followed_by_its_age() =>
        AssertEstimates(5.09906e-13, Queue(new Pareto(8, 1)), new SteadyState(Q(1) >= 25), 0.05);

    [Fact]
    public void An_importance_that_ignores_the_age_never_converges()
    {
        var experiment = new Experiment(Queue(new Pareto(12, 1)), new SteadyState(Q(1) >= 40))
        {
            Request = new Hints { Importance = Q(1) },
            Stop = new(0.3),
        };
        var result = DirectDriver.Run(experiment, token: TestContext.Current.CancellationToken);
        Assert.False(result.Converged);
        Assert.Contains(result.Warnings, warning => warning.Contains("one very long service"));
    }

    [Fact]
    public void Merely_naming_the_age_is_not_enough()
    {
        var importance = Q(1) + (1e-9 * new Variable("q1.age"));
        Assert.NotEmpty(Queue(new Pareto(12, 1)).Warnings(new SteadyState(Q(1) >= 40).Observe(PathCut.None), importance));
    }

    [Fact]
    public void A_tail_that_cannot_matter_raises_no_warning()
    {
        Assert.Empty(Queue(new Lognormal(0.3, 1)).Warnings(new SteadyState(Q(1) >= 30).Observe(PathCut.None), Q(1)));
        var lossSystem = new Network([new Node("q1", new Lognormal(1, 1)) { Servers = 40, Capacity = 40 }.Fed(15)]);
        Assert.Empty(lossSystem.Warnings(new SteadyState(Q(1) >= 40).Observe(PathCut.None), Q(1)));
    }

    [Fact]
    public void Averages_without_a_variance_are_warned_of_under_any_method()
    {
        Assert.NotEmpty(Queue(new Pareto(1.5, 1)).Warnings(new SteadyState(Q(1) >= 5).Observe(PathCut.None), null));
        Assert.Empty(Queue(new Pareto(1.5, 1)).Warnings(new Reach(Q(1) >= 5, Q(1).Is(0)).Observe(PathCut.None), null));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(5, false)]
    public void Long_repairs_are_warned_of_where_failures_queue_behind_them(int repairers, bool isWarnedOf) => Assert.Equal(
        isWarnedOf,
        new ComponentSystem([new("a", 5, new Exponential(1e-9), new Lognormal(1, 1))], repairers)
            .Warnings(new SteadyState(A >= 5).Observe(PathCut.None), null).Any());

    [Fact]
    public void A_group_whose_failures_can_be_neither_seen_nor_forced_is_warned_of()
    {
        var repair = new Deterministic(1);
        var system = new ComponentSystem([new("a", 9, new Exponential(0.1), repair), new("b", 1, new Exponential(1e-9), repair)]);
        Assert.Contains(
            "Failures of b", Assert.Single(system.Warnings(new SteadyState((A >= 9) | (B >= 1)).Observe(PathCut.None), null)));
    }

    private static Network Queue(Law service) => new([new Node("q1", service).Fed(0.5)]);
}
