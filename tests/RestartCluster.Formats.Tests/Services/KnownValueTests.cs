using RestartCluster.Formats.Tests.Trust;

namespace RestartCluster.Formats.Tests.Services;

/// <summary>Rare delays and losses whose values are known from formulas that the product does not contain.</summary>
public class KnownValueTests
{
    private const string Queue = "{arrivals: {rate: 1}, service: {rate: 2}}";

    // The response time of M/M/1 is exponential, here with rate 1. One class is enough to rule out the Markov form.
    [Theory]
    [InlineData("")]
    [InlineData("classes: [all], ")]
    public void The_tail_of_a_response_time_and_its_curve(string classes)
    {
        var result = Runs.Yaml($"model: {{type: network, {classes}nodes: {{q: {Queue}}}}}\n"
            + "measure: {type: delay, exceeds: 10, tail: true}").AssertGives(Math.Exp(-10));

        Assert.Equal(40, result.Others.Length);
        Assert.All(result.Others, point => Assert.Equal(1, point.Estimate.Value / Math.Exp(-point.X!.Value), 0.06));
    }

    [Fact]
    public void The_time_for_a_tail() => Runs.Yaml(Network(Queue, "{type: delay, tail: 1e-9}")).AssertGives(-Math.Log(1e-9), 0.005);

    // The delay is nearly always one long service, during which nothing else happens.
    [Fact]
    public void A_long_delay_under_a_light_load() => Runs.Yaml(Network(
        "{arrivals: {rate: 0.05}, service: {rate: 1}}", "{type: delay, exceeds: 22}")).AssertGives(Math.Exp(-0.95 * 22));

    // Each branch is an M/M/1/K queue. They lose different copies, so more customers are open than either holds.
    [Fact]
    public void A_fork_whose_branches_lose_copies() => Runs.Yaml("""
        model:
          type: network
          nodes:
            front: {arrivals: {rate: 1}, fork: {to: [a, b]}}
            a: {service: {rate: 0.5}, capacity: 3}
            b: {service: {rate: 0.5}, capacity: 3}
        measure: {type: loss, at: a}
        """).AssertGives(8.0 / 15, 0.01);

    // Those who are served have the density of exp(λ (1 - exp(-g t)) / g - (c μ + g) t) (Baccelli and Hebuterne), here integrated.
    [Theory]
    [InlineData("")]
    [InlineData(", at: q")]
    public void The_wait_of_callers_who_may_hang_up(string at) => Runs.Yaml(Network(
        "{arrivals: {rate: 3}, service: {rate: 1}, servers: 2, patience: {rate: 1}}",
        $"{{type: delay, of: waiting, exceeds: 6{at}}}")).AssertGives(7.78427e-8, 0.04);

    // With a server each, the response is the service: two phases of rate 2 exceed 4 with the chance 9 exp(-8).
    [Fact]
    public void A_long_delay_needs_no_long_queue() => Runs.Yaml(Network(
        "{arrivals: {rate: 1}, service: {law: erlang, phases: 2, mean: 1}, servers: unlimited}",
        "{type: delay, exceeds: 4}")).AssertGives(9 * Math.Exp(-8));

    // Two measured times of at most 3 add up to more than 5.5 only if both are 3.
    [Fact]
    public void A_delay_near_the_longest_that_measured_times_allow() => Runs.Yaml("""
        model:
          type: network
          nodes:
            a: {arrivals: {rate: 0.5}, service: &times {law: empirical, values: [1, 1, 1, 1, 1, 1, 1, 2, 2, 3]}, servers: .inf,
              route: {b: 1}}
            b: {service: *times, servers: .inf}
        measure: {type: delay, exceeds: 5.5}
        """).AssertGives(0.01);

    // Under processor sharing the queue's length is that of M/M/1/K, whatever the law.
    [Fact]
    public void The_loss_under_processor_sharing() => Runs.Yaml(Network(
        "{arrivals: {rate: 1}, service: {law: deterministic, mean: 0.25}, discipline: processor-sharing, capacity: 9}",
        "{type: loss}")).AssertGives(0.75 * Math.Pow(0.25, 9) / (1 - Math.Pow(0.25, 10)));

    [Theory]
    [InlineData("arrivals: {rate: 0.3, batch: 2}, breakdowns: {failure: {rate: 0.1}, repair: {rate: 2}}")]
    [InlineData("arrivals: {law: modulated, rates: [0.2, 2], switching: [[0, 0.1], [1, 0]]}, servers: 2")]
    public void The_simulator_gives_the_exact_loss_of_the_Markov_form(string keys)
    {
        string text = Network($"{{{keys}, service: {{rate: 2}}, capacity: 10}}", "{type: loss}");
        double exact = Runs.Yaml(text).By("exact").Run().Estimate.Value;

        Runs.Yaml(text.Replace("nodes:", "classes: [all], nodes:")).AssertGives(exact);
    }

    private static string Network(string node, string measure) =>
        $"model: {{type: network, nodes: {{q: {node}}}}}\nmeasure: {measure}";
}
