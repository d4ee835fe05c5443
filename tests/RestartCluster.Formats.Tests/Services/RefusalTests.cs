using RestartCluster.Formats.Input;
using RestartCluster.Formats.Tests.Trust;

namespace RestartCluster.Formats.Tests.Services;

public class RefusalTests
{
    private const string Served = "service: {rate: 2}", Fed = $"arrivals: {{rate: 1}}, {Served}";
    private const string Blocking = "capacity: 2, when-full: block";

    // Line 4 is the first node's, line 5 the second's, and line 6 the measure's.
    [Theory]
    [InlineData("arrivals: {rate: 1, batch: 2}, " + Served, Served, "", 4, "unstable: a has load 1")]
    [InlineData(Fed + ", breakdowns: {failure: {rate: 2}, repair: {rate: 1}}", Served, "", 4, "unstable: a has load 1.5")]
    [InlineData($"{Fed}, {Blocking}, route: {{b: 1}}", $"{Served}, {Blocking}, route: {{a: 0.1}}", "", 4, "a -> b -> a are full")]
    [InlineData(Fed, Served + ", when-full: block", "", 5, "never full")]
    [InlineData(Fed + ", discipline: priority", Served, "", 4, "no 'classes'")]
    [InlineData(Fed + ", dispatch: {policy: round-robin, to: [b, c]}", Served, "", 4, "'c'")]
    [InlineData(Fed + ", route: {b: 1}, fork: {to: [b]}", Served, "", 4, "only one of")]
    [InlineData(Fed, Served, ", at: c", 6, "'c'")]
    [InlineData(Fed, Served, ", tail: 1e-3", 6, "not both")]
    [InlineData(Fed + ", discipline: processor-sharing", Served, ", of: waiting", 6, "nobody waits")]
    public void A_fault_is_named_at_its_line(string a, string b, string measure, int line, string cause) => AssertRefused(
        $"model:\n  type: network\n  nodes:\n    a: {{{a}}}\n    b: {{{b}}}\nmeasure: {{type: delay, exceeds: 9{measure}}}",
        line,
        cause);

    [Fact]
    public void A_class_that_nobody_serves_is_named() => AssertRefused(
        """
        model:
          type: network
          classes: [gold, plain]
          nodes:
            desk: {by-class: {gold: {arrivals: {rate: 1}, service: {rate: 3}}, plain: {arrivals: {rate: 1}}}}
        measure: {type: delay, exceeds: 9}
        """,
        5,
        "the class 'plain' comes to desk, which has no 'service' for it");

    private static void AssertRefused(string text, int line, string cause)
    {
        string message = Assert.Throws<InputException>(() => Runs.Yaml(text)).Message;

        Assert.StartsWith($"experiment.yaml:{line}:", message);
        Assert.Contains(cause, message);
    }
}
