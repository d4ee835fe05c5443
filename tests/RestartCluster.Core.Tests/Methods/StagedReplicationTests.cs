using RestartCluster.Core.Estimation;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Components;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Plans;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Methods;

public class StagedReplicationTests
{
    private static readonly ImmutableSortedDictionary<string, double> AtStart = ImmutableSortedDictionary<string, double>.Empty;

    private static readonly Hints Effort = new()
    {
        Type = "fixed-effort",
        Importance = Q(1),
        Thresholds = [2, 4, 6, 8],
        Efforts = [1],
        Paths = 4000,
    };

    private static readonly Hints Splitting =
        Effort with { Type = "fixed-splitting", Efforts = null, Retrials = [4], Step = "single" };

    private static readonly Dictionary<string, Hints> Plans = new()
    {
        ["fixed assignment"] = Effort,
        ["random assignment"] = Effort with { Assignment = "random" },
        ["unequal efforts, some below the entrances"] = Effort with { Efforts = [0.2, 2, 0.3, 1.5] },
        ["truncation"] = Effort with { Truncation = 1 },
        ["truncation and random assignment"] = Effort with { Truncation = 1, Assignment = "random" },
        ["jumps over several thresholds"] = Effort with { Thresholds = [-1, 2, 3.3, 3.6, 4, 6, 8] },
        ["thresholds beyond the event"] = Effort with { Thresholds = [2, 4, 6, 8, 12, 14] },
        ["single step"] = Splitting,
        ["global step"] = Splitting with { Step = "global" },
        ["randomised single step with truncation"] = Splitting with { Retrials = [3.6], Truncation = 1 },
        ["randomised global step"] = Splitting with { Retrials = [3.6], Step = "global" },
    };

    public static TheoryData<string> Variants => [.. Plans.Keys];

    [Theory]
    [MemberData(nameof(Variants))]
    public void Each_variant_is_within_one_percent(string variant) => Known.Overflow(10).AssertEstimated(Plans[variant]);

    [Theory]
    [InlineData("truncation")]
    [InlineData("randomised single step with truncation")]
    [InlineData("global step")]
    public void Every_measure_is_served(string variant)
    {
        var plan = Plans[variant];
        Known.Queue(9).AssertEstimated(plan with { Regeneration = AtStart }, 0.02);
        Known.TimeToOverflow(9).AssertEstimated(plan with { Regeneration = AtStart }, 0.02);
        Known.OverflowWithin(9, 5).AssertEstimated(plan, 0.02);
        Known.Queue(6).AssertEstimated(plan with { WarmUp = 20, Paths = 256 }, 0.03);
    }

    [Fact]
    public void A_stage_without_successes_counts_as_zero()
    {
        // Most repetitions of so few trials die out. Leaving those out would double the estimate.
        Known.Overflow(6).AssertEstimated(Effort with { Thresholds = [2, 4], Paths = 2 }, tolerance: 0.1);
    }

    [Fact]
    public void Trials_keep_their_likelihood_ratios_from_stage_to_stage()
    {
        // Three of three units fail, each at 1e-4 and with a repairer of its own, so failures are forced.
        var system = new ComponentSystem([new("q1", 3, new Exponential(1e-4), new Deterministic(1))]);
        var question = new Known(system, new SteadyState(Q(1) >= 3), Math.Pow(1e-4 / (1 + 1e-4), 3));
        var plan = Effort with { Thresholds = [2], Regeneration = AtStart };

        question.AssertEstimated(plan, tolerance: 0.02);
    }

    [Fact]
    public void A_large_stage_is_spread_over_many_units()
    {
        PlanRequest plan = Effort with { Thresholds = [2], Paths = 1_000_000 };
        var experiment = Known.Overflow(4).Under(plan.With(PathSettings.Audit, false), 0.1);
        var (estimator, runner) = (new Estimator(experiment), experiment.CreateRunner());
        Assert.True(estimator.TryNext(out var first));
        var (units, second) = (runner.Begin(first), new List<WorkUnit>());
        while (units.TryNext(out var unit))
        {
            if (unit.Roots == 0)
                second.Add(unit);
            units.Absorb(unit.Key, runner.Run(unit, TestContext.Current.CancellationToken));
        }

        Assert.Equal(0, units.Total!.Entrances.Count);
        Assert.InRange(second.Count, 50, 100);
        Assert.Equal(1_000_000, second.Sum(unit => unit.Saved.Trials));
    }

    [Fact]
    public void The_levels_show_each_stages_success_rate()
    {
        var levels = Known.Overflow(10).Run(Effort, 0.01).Levels;

        // From level a, the queue reaches b before it empties with probability (2^a - 1) / (2^b - 1).
        double[] exact = [1, 1 / 3.0, 3 / 15.0, 15 / 63.0, 63 / 255.0];
        Assert.Equal(exact, levels.Select(level => level.ConditionalProbability), (a, b) => Math.Abs(a - b) < 0.003);
        Assert.Equal(1, levels.Sum(level => level.EffortShare), 1e-9);
    }

    [Fact]
    public void Threads_do_not_change_the_digits()
    {
        var plan = Plans["truncation and random assignment"] with { Thresholds = [2, 3], Paths = 20_000 };

        Assert.Equal(Known.Overflow(4).Run(plan, 0.1).Estimate, Known.Overflow(4).Run(plan, 0.1, threads: 3).Estimate);
    }

    [Fact]
    public void Splits_that_explode_are_named()
    {
        var result = Known.Overflow(10).Run(Splitting with { Thresholds = [2, 2.5, 2.7, 2.9], Retrials = [1000] }, 0.1);

        Assert.False(result.Converged);
        Assert.Contains(result.Warnings, warning => warning.Contains("explode", StringComparison.Ordinal));
    }
}
