using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Importance;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Chains;
using RestartCluster.Core.Validation;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Methods;

/// <summary>Each way of tilting is within 1% of an exact value.</summary>
public class ImportanceSamplingTests
{
    private static readonly Hints Tilted = new() { Type = "importance-sampling" };

    private static readonly ImmutableSortedDictionary<string, Expr> Swapped =
        ImmutableSortedDictionary<string, Expr>.Empty.Add("q1.arrivals", 2).Add("q1.service", 1);

    public static TheoryData<string> Questions => ["steady-state", "before", "within", "mean-time"];

    [Theory]
    [MemberData(nameof(Questions))]
    public void Rates_given(string question) => Ask(question).AssertEstimated(Tilted with { Rates = Swapped });

    [Theory]
    [MemberData(nameof(Questions))]
    public void Rates_found_by_cross_entropy(string question) =>
        Ask(question).AssertEstimated(Tilted with { TiltFrom = "cross-entropy" });

    [Theory]
    [MemberData(nameof(Questions))]
    public void A_tilt_from_an_importance_function(string question) =>
        Ask(question).AssertEstimated(Tilted with { Importance = Q(1) });

    [Theory]
    [MemberData(nameof(Questions))]
    public void A_learned_tilt(string question) => Ask(question).AssertEstimated(Tilted with { TiltFrom = "learned" });

    [Theory]
    [MemberData(nameof(Questions))]
    public void The_zero_variance_tilt(string question) =>
        Ask(question).AssertEstimated(Tilted with { TiltFrom = "zero-variance" });

    [Fact]
    public void Cross_entropy_swaps_the_rates_of_a_single_queue()
    {
        var plan = Known.Overflow(40).Run(Tilted with { TiltFrom = "cross-entropy" }, 0.1).Plan!;
        var factors = plan.Get(ChangeOfMeasure.FactorsSetting)!;
        Assert.Equal(2, ((Constant)factors["q1.arrivals"]).Value, 0.15);
        Assert.Equal(0.5, ((Constant)factors["q1.service"]).Value, 0.05);
    }

    [Fact]
    public void The_events_of_cross_entropy_are_counted()
    {
        var experiment = Known.Overflow(20).Under(Tilted with { TiltFrom = "cross-entropy" }, 0.1);
        var (estimator, runner) = (new Estimator(experiment), experiment.CreateRunner());
        long inUnits = 0;
        while (estimator.Checkpoint is null && estimator.TryNext(out var next))
        {
            var outcome = runner.RunAll(next, TestContext.Current.CancellationToken);
            inUnits += outcome.Tally.Events;
            estimator.Absorb(next.Id, outcome);
        }

        Assert.InRange(estimator.Result().PilotEvents - inUnits, 50_000, 30_000_000);
    }

    [Fact]
    public void Under_the_zero_variance_tilt_every_path_gives_the_answer()
    {
        var known = Known.Overflow(60);
        var result = known.Run(Tilted with { TiltFrom = "zero-variance", Paths = 1 }, 0.05);
        Assert.Equal(1, result.Estimate.Value / known.Value, 2e-5);
        Assert.Equal(result.Replications, result.EffectiveSampleSize!.Value, 0.01);
    }

    [Fact]
    public void A_window_makes_up_for_a_tilt_that_is_far_too_weak() =>
        Known.Overflow(20).AssertEstimated(Tilted with { Tilt = (0.4 * Q(1)) - 8, Window = 2 }, tolerance: 0.02);

    [Fact]
    public void A_probability_of_1e_minus_299()
    {
        Known.Overflow(300, service: 10).AssertEstimated(Tilted);
        Known.Overflow(300, service: 10).AssertEstimated(
            Tilted with { Rates = Swapped.SetItem("q1.arrivals", 10) });
    }

    [Fact]
    public void A_heavy_tailed_likelihood_ratio_is_named()
    {
        var experiment = Known.Overflow(30).Under(Tilted with { Rates = Swapped.SetItem("q1.arrivals", 9), Paths = 64 }, 0.01);
        var result = Stepwise.After(experiment, replications: 400);
        Assert.False(result.Converged);
        Assert.Contains(result.Warnings, warning => warning.Contains("heavy-tailed", StringComparison.Ordinal));
    }

    [Fact]
    public void Restart_driven_by_a_likelihood_ratio()
    {
        var result = Known.Overflow(8).AssertEstimated(new() { Type = "restart", Rates = Swapped });
        Assert.Equal("restart", result.Method);
    }

    // 2006 paper, Figure 4: the step from 2 to 3 would need a probability of 4/3.
    [Fact]
    public void The_levels_of_the_four_state_chain_are_no_change_of_measure()
    {
        static ChainStep Step(int from, int to) => new(new($"{from}", from), new($"{to}", to), 0.5);
        var chain = new Chain([Step(0, 1), Step(0, 2), Step(1, 2), Step(1, 0), Step(2, 3), Step(2, 0)], new("0", 0), true);
        var state = new Variable("state");
        var known = new Known(chain, new Reach(state.Is(3), Before: state.Is(0)), 3 / 8.0);
        var result = known.AssertEstimated(Tilted with { Importance = state, Thresholds = [1, 3], Retrials = [1, 8 / 3.0] });
        Assert.Contains(result.Notes, note => note.Contains("impossible", StringComparison.Ordinal) && note.Contains("1.333"));
    }

    [Fact]
    public void Several_events_are_refused_with_the_methods_that_suit()
    {
        var measure = new SteadyState(Q(1) >= 9) { Others = [new("half", Q(1) >= 5)] };
        var refusal = Assert.Throws<InvalidExperimentException>(() => new Known(Tandem(2), measure, 0).Under(Tilted, 0.1));
        Assert.Contains("restart, splitting", refusal.Message, StringComparison.Ordinal);
    }

    private static Known Ask(string question) => question switch
    {
        "steady-state" => Known.Queue(12),
        "before" => Known.Overflow(12),
        "within" => Known.OverflowWithin(12, 8),
        _ => Known.TimeToOverflow(12),
    };
}
