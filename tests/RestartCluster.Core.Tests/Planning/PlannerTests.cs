using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Components;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Tests.Methods;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Planning;

/// <summary>Questions with no hints, or with bad ones.</summary>
public class PlannerTests
{
    private static readonly Hints Auto = new();

    [Fact]
    public void A_common_event_is_simulated_crudely() =>
        Assert.Equal("crude", Known.Queue(2).AssertEstimated(Auto).Method);

    [Fact]
    public void Two_separate_ways_to_the_event_both_count() =>
        new Known(Tandem(2, 3), new SteadyState((Q(1) >= 32) | (Q(2) >= 20)), Math.Pow(2, -32) + Math.Pow(3, -20))
            .AssertEstimated(Auto);

    [Fact]
    public void An_intersection() =>
        new Known(Tandem(2, 3), new SteadyState((Q(1) >= 12) & (Q(2) >= 9)), Math.Pow(2, -12) * Math.Pow(3, -9))
            .AssertEstimated(Auto);

    [Fact]
    public void Events_grow_slower_than_the_square_of_the_level()
    {
        long Events(int level) => Known.SecondQueue(level).AssertEstimated(Auto, tolerance: 0.1).Events;
        Assert.InRange(Events(40), 0, 16 * Events(10));
    }

    [Fact]
    public void A_system_that_is_never_empty()
    {
        var (network, law) = Servers(arrivals: 60, servers: 80);
        new Known(network, new SteadyState(Q(1) >= 130), law[130..].Sum()).AssertEstimated(Auto, 0.04);
    }

    [Theory]
    [InlineData(70)]
    [InlineData(130)]
    public void A_mean_time_from_a_start_that_never_recurs(int level)
    {
        var (network, law) = Servers(arrivals: 60, servers: 80);
        double time = Enumerable.Range(0, level).Sum(k => law[..(k + 1)].Sum() / (60 * law[k]));
        var plan = Auto with { Regeneration = ImmutableSortedDictionary<string, double>.Empty.Add("q1", 58) };
        new Known(network, new MeanTime(Q(1) >= level), time).AssertEstimated(level > 100 ? Auto : plan, 0.04);
    }

    [Fact]
    public void A_warm_up_leaves_no_trace_of_the_start()
    {
        var full = new Network([Station(1, 2).Fed(1) with { Initial = 60 }]);
        new Known(full, new SteadyState(Q(1) >= 8), Math.Pow(2, -8))
            .AssertEstimated(new() { Type = "restart", WarmUp = 600 });
    }

    // Each customer makes ten events, so the phases come round with that period.
    [Fact]
    public void A_periodic_chain_is_seen_to_forget_its_start()
    {
        var nodes = Tandem(1.5, 2, 3).Nodes.Select(node => node with { Service = new Erlang(3, 1 / node.Service.Mean) });
        var result = new Known(new Network([.. nodes]), new SteadyState(Q(3) >= 2), 0).Run(Auto, 0.05);
        Assert.InRange(result.PilotEvents, 1, 20_000_000);
    }

    // The chain has 6^12 states, and no level pilot can wait for a failure.
    [Fact]
    public void Many_groups_of_very_reliable_components()
    {
        double[] rates = [.. Enumerable.Range(1, 12).Select(i => i * 1e-12)];
        var system = new ComponentSystem(
            [.. rates.Select((rate, i) => new ComponentGroup($"g{i}", 5, new Exponential(rate), new Exponential(1)))]);
        var down = Expr.Any(system.Groups.Select(group => new Variable(group.Name) >= 3));
        new Known(system, new SteadyState(down), rates.Sum(rate => 10 * Math.Pow(rate, 3))).AssertEstimated(Auto);
    }

    [Fact]
    public void A_tail_curve_comes_from_one_run()
    {
        int[] levels = [4, 10, 16];
        var measure = new SteadyState(Q(1) >= 20) { Others = [.. levels.Select(x => new NamedEvent($"{x}", Q(1) >= x, x))] };
        var result = new Known(Tandem(2), measure, Math.Pow(2, -20)).AssertEstimated(Auto, 0.02);
        Assert.Equal(levels.Length, result.Others.Length);
        Assert.All(result.Others, point => Assert.Equal(1, point.Estimate.Value * Math.Pow(2, point.X!.Value), 0.02));
    }

    [Fact]
    public void Each_of_several_events_is_reached_once()
    {
        var measure = new Reach(Q(1) >= 12, Before: Q(1).Is(0)) { Others = [new("five", Q(1) >= 5)] };
        var result = new Known(Tandem(2), measure, Known.Overflow(12).Value).AssertEstimated(Auto, 0.02);
        Assert.Equal(1, result.Others[0].Estimate.Value / Known.Overflow(5).Value, 0.02);
    }

    [Fact]
    public void The_plan_of_a_result_repeats_it_without_pilots()
    {
        var first = Known.SecondQueue(20).Run(Auto, 0.05);
        Result Again(PlanRequest plan) =>
            DirectDriver.Run(Known.SecondQueue(20).Under(plan, 0.05), token: TestContext.Current.CancellationToken);
        var (audited, trusted) = (Again(first.Plan!), Again(first.Plan!.With(PathSettings.Audit, false)));
        Assert.Equal(first.Estimate, audited.Estimate);
        Assert.InRange(audited.PilotEvents, 1, first.PilotEvents / 2);
        Assert.Equal((first.Estimate.Value, 0), (trusted.Estimate.Value, trusted.PilotEvents));
    }

    [Fact]
    public void The_Jackson_function_is_used_when_asked_for()
    {
        var result = Known.SecondQueue(12).AssertEstimated(new() { ImportanceFrom = "jackson" }, 0.02);
        Assert.Equal(("restart", "0.631*q1 + q2"), (result.Method, result.Plan!.Importance!.ToString()));
    }

    [Fact]
    public void An_event_that_is_proved_impossible_has_the_value_0()
    {
        var finite = new Network([Station(1, 2).Fed(1) with { Capacity = 10 }]);
        var result = new Known(finite, new SteadyState(Q(1) >= 20), 0).Run(Auto, 0.05);
        Assert.Equal((true, new(0, 0, 0, 0)), (result.Converged, result.Estimate));
        Assert.Contains("impossible", Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void An_importance_that_leads_nowhere_says_how_far_it_got()
    {
        var result = Known.Queue(60).Run(new() { Importance = Expr.Min(Q(1), 5) }, 0.05);
        Assert.False(result.Converged);
        Assert.Contains("up to the value 5 ", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(10, "explode")]
    [InlineData(1, "die out")]
    public void Retrials_that_are_far_off_are_named(double retrials, string word)
    {
        ImmutableArray<double> thresholds = [.. Enumerable.Range(1, 49).Select(t => (double)t)];
        var plan = new Hints { Importance = Q(1), Thresholds = thresholds, Retrials = [retrials] };
        var result = Known.Queue(50).Run(plan, 0.05);
        Assert.False(result.Converged);
        Assert.Contains(word, Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_poor_importance_does_not_converge_and_is_named()
    {
        var result = Stepwise.After(Known.SecondQueue(30).Under(new() { Importance = Q(2) }, 0.1), replications: 600);
        Assert.False(result.Converged);
        Assert.Contains(result.Warnings, warning => warning.Contains("varies widely", StringComparison.Ordinal));
    }

    private static (Network Network, double[] Law) Servers(double arrivals, int servers)
    {
        double weight = 1;
        double[] law = [1, .. Enumerable.Range(1, 600).Select(k => weight *= arrivals / Math.Min(k, servers))];
        return (new([Station(1, 1).Fed(arrivals) with { Servers = servers }]), [.. law.Select(w => w / law.Sum())]);
    }
}
