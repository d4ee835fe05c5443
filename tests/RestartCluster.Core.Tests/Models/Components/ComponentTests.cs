using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Components;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using static RestartCluster.Core.Tests.Models.Estimates;

namespace RestartCluster.Core.Tests.Models.Components;

public class ComponentTests
{
    private static readonly Variable A = new("a"), B = new("b");

    // E S^n = (1 + cv²)^(n (n - 1) / 2).
    private static readonly Lognormal Repair = new(0.5, 1);

    [Fact]
    public void With_a_repairer_each_the_Markov_form_depends_on_the_means_alone()
    {
        var system = new ComponentSystem([new("a", 3, new Erlang(2, 0.25), new Hyperexponential([0.5, 0.5], [2, 1 / 1.5]))]);
        Assert.Equal(Math.Pow(0.2, 3), new ExactChain(ComponentChain.Of(system)).Mean(A >= 3), 1e-12);
    }

    [Fact]
    public void The_first_group_does_not_feel_the_others()
    {
        var system = new ComponentSystem(
            [new("a", 3, new Exponential(0.5), new Exponential(1)), new("b", 2, new Exponential(1), new Erlang(2, 1))], 1);
        Assert.Equal(0.75 / (1 + 1.5 + 1.5 + 0.75), new ExactChain(ComponentChain.Of(system)).Mean(A >= 3), 1e-12);
    }

    [Fact]
    public void Preempted_repairs_resume_alike_in_both_forms()
    {
        ComponentSystem With(Law repair) =>
            new([new("a", 2, new Exponential(0.2), new Exponential(1)), new("b", 3, new Exponential(0.05), repair)], 1);
        double exact = new ExactChain(ComponentChain.Of(With(new Erlang(3, 1)))).Mean(B >= 3);
        AssertEstimates(exact, With(new Gamma(3 + 1e-9, 1)), new SteadyState(B >= 3));
    }

    [Fact]
    public void Several_repairs_with_phases_that_can_be_preempted_need_clocks() =>
        Assert.IsType<GeneralModel>(new ComponentSystem(
        [new("a", 2, new Exponential(1), new Exponential(1)), new("b", 3, new Exponential(1), new Erlang(2, 1))], 2).Compile());

    [Fact]
    public void Ageing_components_with_a_repairer_each_are_independent() =>
        AssertEstimates(
            Math.Pow(0.05, 3), new ComponentSystem([new("a", 3, new Uniform(17, 21), Repair)]), new SteadyState(A >= 3));

    [Fact]
    public void Lives_of_1e12_keep_their_accuracy_as_they_age() =>
        AssertEstimates(
            1e-36, new ComponentSystem([new("a", 3, new Weibull(1.5, 1e-12), Repair)]), new SteadyState(A >= 3), 0.04);

    // Independent components are all down for a share u³ of the time, in spells of a third of a repair.
    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-12)]
    public void The_mean_time_to_failure_of_ageing_components(double rate) => AssertEstimates(
        Math.Pow(1 + (1 / rate), 3) / 3,
        new ComponentSystem([new("a", 3, new Weibull(1.5, rate), Repair)]),
        new MeanTime(A >= 3));

    [Fact]
    [Trait("Category", "Slow")]
    public void A_slow_repair_beside_fast_ones_has_time_to_settle()
    {
        var system = new ComponentSystem(
            [new("a", 2, new Weibull(2, 0.5), Repair), new("b", 1, new Weibull(2, 1e-4), new Deterministic(1000))]);
        AssertEstimates(1.0 / 11, system, new SteadyState(B >= 1), 0.1);
    }

    [Fact]
    public void A_route_through_a_far_more_reliable_group_is_found()
    {
        var system =
            new ComponentSystem([new("a", 3, new Exponential(1e-4), Repair), new("b", 1, new Weibull(2, 1e-12), Repair)]);
        AssertEstimates(2e-12, system, new SteadyState((A >= 3) | (B >= 1)));
    }

    // With one repairer, all n are down only by n - 1 failures during one repair S, which has probability E (λ S)^(n - 1).
    [Theory]
    [InlineData("share", 1.953125e-36)]
    [InlineData("mean time", 1 / 3.75e-36)]
    [InlineData("cycle", 1.25e-24)]
    [InlineData("short mission", 3.75e-30)]
    [InlineData("long mission", 3.75e-23)]
    public void One_repairer_and_failures_at_1e_minus_12(string question, double exact)
    {
        Measure measure = question switch
        {
            "share" => new SteadyState(A >= 3),
            "mean time" => new MeanTime(A >= 3),
            "cycle" => new Reach(A >= 3, A.Is(0)),
            _ => new Reach(A >= 3, Within: question == "short mission" ? 1e6 : 1e13),
        };
        AssertEstimates(exact, new ComponentSystem([new("a", 3, new Exponential(1e-12), Repair)], 1), measure);
    }

    [Fact]
    public void A_mission_of_new_components_meets_their_early_hazard()
    {
        // 2 E(S) ∫ h(t)² dt, with h(t) = 2 t / scale².
        var life = new Weibull(2, 1e-9);
        double exact = 8 * 1e18 / 3 / Math.Pow(life.Scale, 4);
        AssertEstimates(exact, new ComponentSystem([new("a", 2, life, Repair)]), new Reach(A >= 2, Within: 1e6));
    }
}
