using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static RestartCluster.Formats.Tests.Trust.Runs;

namespace RestartCluster.Formats.Tests.Trust;

/// <summary>Groups of components without a repair.</summary>
public class UnrepairedTests
{
    private const string Disks = "disk: {count: 2, failure: {rate: 1e-5}, repair: {law: deterministic, mean: 2}}";

    [Theory]
    [InlineData(3, 3, "{law: weibull, shape: 2, scale: 1e6}", 1e-6)]
    [InlineData(20, 12, "{law: weibull, shape: 2, scale: 1e4}", 1e-2)]
    [InlineData(5, 4, "{rate: 1e-7}", 1e-4)]
    public void Failures_within_a_time_are_binomial(int count, int needed, string life, double hazard)
    {
        double each = -SpecialFunctions.Expm1(-hazard);
        Components($"pump: {{count: {count}, failure: {life}}}", $"type: reach, event: pump >= {needed}, within: 1000")
            .AssertGives(Enumerable.Range(needed, count - needed + 1).Sum(k => Binomial.PMF(each, count, k)), precision: 0.015);
    }

    [Fact]
    public void A_loss_lasts_while_other_components_come_and_go()
    {
        // Both disks fail at the rate 2 λ² r, and are both down for the share (λ r)² of the time. The pump has failed by t with
        // (t / 1e6)². Whichever comes last meets the event.
        double disksLast = 2 * 1e-10 * 2 * 1000 * 1e-6 / 3, pumpLast = 4e-10 * 1e-6;
        Components(
            $"{Disks}, pump: {{count: 1, failure: {{law: weibull, shape: 2, scale: 1e6}}}}",
            "type: reach, event: disk = 2 and pump = 1, within: 1000").AssertGives(disksLast + pumpLast, precision: 0.02);
    }

    [Fact]
    public void A_lost_component_takes_no_repairer()
    {
        const string Groups = "lamp: {count: 2, failure: {rate: 5}}, fan: {count: 1, failure: {rate: 1}, repair: {rate: 3}}";
        Components(Groups, "type: reach, event: fan = 0 and lamp = 2, within: 1e3", ", repairers: 1")
            .AssertGives(1, precision: 1e-6);
        Components(Groups, "type: steady-state, event: fan + lamp = 3", ", repairers: 1").AssertGives(0.25, precision: 1e-6);
        Assert.Equal(1, Components(Groups, "type: steady-state, event: lamp = 2").Run().Estimate.Value);
    }

    [Fact]
    public void The_mean_time_is_that_of_the_last_life_or_infinite()
    {
        const string Pumps = "pump: {count: 3, failure: {law: uniform, min: 0, max: 8}}";
        Components(Pumps, "type: mean-time, event: pump = 3").AssertGives(6, precision: 0.01);
        Assert.True(Components(Pumps, "type: mean-time, event: pump = 4").Run().Estimate.IsInfinite);
    }

    private static Core.Estimation.Experiment Components(string groups, string measure, string more = "") =>
        Yaml($"model: {{type: components, groups: {{{groups}}}{more}}}\nmeasure: {{{measure}}}");
}
