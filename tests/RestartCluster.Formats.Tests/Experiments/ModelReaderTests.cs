using RestartCluster.Core.Estimation;
using RestartCluster.Core.Models.Chains;
using RestartCluster.Core.Models.Components;
using RestartCluster.Core.Models.FlowLines;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Multiplexers;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Tests.Experiments;

public class ModelReaderTests
{
    [Fact]
    public void Each_law_reads_its_own_keys()
    {
        (string Text, Law Law)[] laws =
        [
            ("deterministic, rate: 4", new Deterministic(0.25)), ("uniform, min: 1, max: 3", new Uniform(1, 3)),
            ("gamma, shape: 2.5, mean: 2", new Gamma(2.5, 0.5)), ("weibull, shape: 2, rate: 3", new Weibull(2, 3)),
            ("lognormal, cv: 0.5, mean: 4", new Lognormal(0.5, 0.25)), ("pareto, shape: 3, rate: 2", new Pareto(3, 2)),
        ];
        foreach (var (text, law) in laws)
        {
            var read =
                Read($"type: components, groups: {{a: {{count: 2, failure: {{rate: 1}}, repair: {{law: {text}}}}}}}", "a > 1");
            Assert.Equal(law, Assert.IsType<ComponentSystem>(read.Model).Groups[0].Repair);
        }
    }

    [Fact]
    public void A_multiplexer_and_a_flow_line_are_read()
    {
        Assert.Equal(
            new Multiplexer(8, 0.1, 5), Read("type: multiplexer, sources: 8, probability: 0.1, capacity: 5", "queue > 1").Model);
        var line = Read(
            "type: flow-line, machines: [{speed: 2, failure-rate: 3, repair-rate: 4}, {speed: 1}], buffers: {b: 5}", "b > 1");
        Assert.Equal([new Machine(2, 3, 4), new Machine(1)], Assert.IsType<FlowLine>(line.Model).Machines);
    }

    [Fact]
    public void A_chains_states_can_be_named_in_its_event()
    {
        var read = Read("type: chain, initial: worn, rates: {good: {down: 1, worn: 2}, worn: {good: 3}}", "state == down");
        Assert.Equal(new ChainState("worn", 1), Assert.IsType<Chain>(read.Model).Initial);
        Assert.Equal("state == 2", read.Measure.Event.ToString());
    }

    [Theory]
    [InlineData("type: chain, rates: {0: {up: 1}}", "all whole numbers or all names")]
    [InlineData("type: chain, rates: {0: {1: 1}}, probabilities: {0: {1: 1}}", "not both")]
    [InlineData("type: chain, rates: {0: {1: 1}}, initial: 7", "unknown state '7'")]
    [InlineData("type: chain, probabilities: {0: {1: 0.5}}", "must sum to 1")]
    [InlineData("type: flow-line, machines: [{speed: 2, failure-rate: 3}, {speed: 1}], buffers: {b: 5}", "'repair-rate'")]
    [InlineData("type: multiplexer, sources: 8, probability: 1.5", "at most 1")]
    [InlineData("type: components, repairers: 0, groups: {a: {count: 2, failure: {rate: 1}, repair: {rate: 1}}}", "one repairer")]
    public void An_error_has_its_line_and_cause(string model, string cause)
    {
        var error = Assert.Throws<InputException>(() => Read(model, "true"));
        Assert.Equal(2, error.At.Line);
        Assert.Contains(cause, error.Cause);
    }

    internal static Experiment Read(string model, string @event) =>
        ExperimentSource.Of($"measure: {{type: reach, event: {@event}, within: 1}}\nmodel: {{{model}}}").Read();
}
