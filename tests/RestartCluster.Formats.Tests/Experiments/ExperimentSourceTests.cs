using System.Globalization;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Plans;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Tests.Experiments;

public class ExperimentSourceTests
{
    private const string Tandem = """
        parameters: {L: 30, mu: 3}
        model:
          type: network
          nodes:
            q1:
              arrivals: {rate: 1}
              service: {rate: 2}
              route: {q2: 1}
            q2:
              service: {law: erlang, phases: 2, rate: mu}
        measure: {type: steady-state, event: q2 >= L}
        method:
          type: restart
          importance: 0.63*q1 + q2
        stop: {precision: 1%, confidence: 0.95, time-limit: 10m}
        seed: 7
        """;

    [Fact]
    public void Reads_every_section()
    {
        var (experiment, quantity, _) = ExperimentSource.Of(Tandem).Open();

        var nodes = Assert.IsType<Network>(experiment.Model).Nodes;
        Assert.Equal(
            (new Exponential(1), new Exponential(2), new Erlang(2, 3)), (nodes[0].Arrivals, nodes[0].Service, nodes[1].Service));
        Assert.Equal([new Route("q2", 1)], nodes[0].Routes);
        Assert.IsType<SteadyState>(experiment.Measure);
        Assert.Equal("P(q2 >= 30)", quantity);
        Assert.Equal("restart", experiment.Request.Method);
        Assert.Equal("0.63*q1 + q2", experiment.Request.Get(ImportanceFunction.Importance)?.ToString());
        Assert.Equal(new(0.01, 0.95, TimeSpan.FromMinutes(10)), experiment.Stop);
        Assert.Equal(7ul, experiment.Seed);
    }

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("parameters", "\uFEFF# Réseau\n---\nversion: 1\nparameters")]
    [InlineData("time-limit: 10m", "Time_Limit: 9 min 60s")]
    [InlineData("time-limit: 10m", "timeLimit: 20*L")]
    [InlineData("type: steady-state", "TYPE: Steady_State")]
    [InlineData("{rate: 2}", "{rate: '2'}")]
    [InlineData("{rate: 2}", "{mean: 1/2}")]
    [InlineData("{rate: 2}", "{law: Exponential, rate: 20E-1, mean: null}")]
    [InlineData("{q2: 1}", "{q2: 100%}")]
    [InlineData("{L: 30, mu: 3}", "{L: 10*mu, mu: 3}")]
    [InlineData("{rate: 1}\n      service: {rate: 2}", "&law {rate: 1}\n      service: {<<: *law, rate: 2}")]
    [InlineData("seed: 7", "seed: mu + 4\n---\n")]
    public void Another_spelling_means_the_same(string usual, string other) =>
        Assert.Equal(Summary(ExperimentSource.Of(Tandem).Read()), Summary(ExperimentSource.Of(Edited(usual, other)).Read()));

    [Fact]
    public void Json_is_read_whatever_its_layout_and_the_locale()
    {
        const string Json = """
            {"$schema":"s","model":{"type":"network","nodes":{
              "d\u00e9faut":{"arrivals":{"rate":0.5},"service":{"law":"hyperexponential","weights":[0.5,0.5],"rates":[1,2]}}}},
              "measure":{"type":"reach","event":"défaut >= 3","within":2.5}}
            """;
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = comma;

        Assert.Equal("P(défaut >= 3 within 2.5)", ExperimentSource.Of(Json.Replace("  ", "\t"), "e.json").Open().Quantity);
    }

    [Theory]
    [InlineData("service: {rate: 2}", "servce: {rate: 2}", 7, "did you mean 'service'")]
    [InlineData("{rate: 2}", "{rate: -2}", 7, "above zero")]
    [InlineData("{rate: 2}", "{mean: 0}", 7, "'mean' must be above zero")]
    [InlineData("{rate: 2}", "{rate: 0.5}", 5, "unstable")]
    [InlineData("{rate: 2}", "{rate: 2,5}", 7, "decimal comma")]
    [InlineData("{rate: 2}", "{rate: '2,5'}", 7, "decimal comma")]
    [InlineData("{rate: 2}", "{law: hyperexponential, weights: [0,5, 0,5], rates: [3, 4]}", 7, "decimal comma")]
    [InlineData("{rate: 2}", "{rate:2}", 7, "space after the colon")]
    [InlineData("{rate: 2}", "{rate: 2, Rate: 3}", 7, "duplicate key")]
    [InlineData("{rate: 2}", "{rate: 2, mean: 3}", 7, "not both")]
    [InlineData("{rate: 2}", "{rate: 1/0}", 7, "finite")]
    [InlineData("{rate: 2}", "{rate: true}", 7, "must be a number")]
    [InlineData("{rate: 2}", "2", 7, "{rate: 2}")]
    [InlineData("service: {rate: 2}", "servers: 2", 5, "needs the key 'service'")]
    [InlineData("      route", "\troute", 8, "tab")]
    [InlineData("  importance", "\timportance", 14, "tab")]
    [InlineData("type: network", "type:\u00A0network", 3, "U+00A0")]
    [InlineData("parameters", "version:\u00A01\n\n\nparameters", 1, "U+00A0")]
    [InlineData("parameters", "```yaml\nparameters", 1, "Markdown")]
    [InlineData("method:", "// by hand\nmethod:", 12, "starts with '#'")]
    [InlineData("{q2: 1}", "{q2: 0.7, q1: 0.7}", 8, "more than 1")]
    [InlineData("{q2: 1}", "{q3: 1}", 8, "unknown node 'q3'")]
    [InlineData("{q2: 1}", "", 8, "no value")]
    [InlineData("    q2:", "    q1:", 9, "already given on line 5")]
    [InlineData("    q2:", "    q 2:", 9, "cannot be a name")]
    [InlineData("phases: 2", "phases: 2.5", 10, "whole number")]
    [InlineData("rate: mu", "rate: nu", 10, "did you mean 'mu'")]
    [InlineData("q2 >= L", "Q2 >= L", 11, "did you mean 'q2'")]
    [InlineData("q2 >= L", "max(q1, q2 >= L", 11, "expected ')'")]
    [InlineData("q2 >= L", "q2", 11, "a condition is needed")]
    [InlineData("q2 >= L", "q2 >= L, within: 3", 11, "unknown key 'within'")]
    [InlineData("0.63*q1 + q2", "!q1 + q2", 14, "in quotes")]
    [InlineData("type: restart", "type: restrat", 13, "did you mean 'restart'")]
    [InlineData("1%", "5", 15, "write 5%")]
    [InlineData("10m", "10 fortnights", 15, "unit of time")]
    [InlineData("seed: 7", "seed: -1", 16, "negative")]
    [InlineData("seed: 7", "version: 2", 16, "version 1")]
    [InlineData("seed: 7", "---\nseed: 7", 17, "second document")]
    [InlineData("seed: 7", "seed: &a [*a]", 16, "no anchor")]
    [InlineData("seed: 7", "seed: [7", 16, "not valid YAML")]
    [InlineData("{L: 30, mu: 3}", "{L: mu, mu: L}", 1, "defined by itself")]
    [InlineData("{L: 30, mu: 3}", "{L: 30, mu: 3, q1: 1}", 1, "both a parameter and a variable")]
    public void An_error_is_told_with_its_line_and_cause(string right, string wrong, int line, string cause)
    {
        var error = Assert.Throws<InputException>(ExperimentSource.Of(Edited(right, wrong), "e.yaml").Read);

        Assert.Contains(cause, error.Cause);
        Assert.StartsWith($"e.yaml:{line}:", error.Message);
    }

    [Fact]
    public void Options_override_the_file_and_survive_the_wire()
    {
        var options = new RunOptions
        {
            Set = ["L=2*mu,mu=4"],
            Seed = "18446744073709551615",
            Method = "Fixed_Effort",
            Precision = "0.1",
            Confidence = "99%",
            TimeLimit = "1.5h",
        };
        var (experiment, quantity, _) =
            ExperimentSource.FromJson((ExperimentSource.Of(Tandem) with { Options = options }).ToJson()).Open();

        Assert.Equal(("P(q2 >= 8)", ulong.MaxValue, "fixed-effort"), (quantity, experiment.Seed, experiment.Request.Method));
        Assert.Equal(new(0.1, 0.99, TimeSpan.FromMinutes(90)), experiment.Stop);
    }

    [Fact]
    public void An_invalid_option_is_named()
    {
        static string Error(RunOptions options) =>
            Assert.Throws<InputException>((ExperimentSource.Of(Tandem) with { Options = options }).Read).Message;

        Assert.StartsWith("--precision: ", Error(new() { Precision = "0" }));
        Assert.Equal("--set: unknown parameter 'l'; did you mean 'L'?", Error(new() { Set = ["l=3"] }));
        Assert.Equal("--set: 'L' is set twice", Error(new() { Set = ["L=3", "L=4"] }));
        Assert.Contains("decimal comma", Error(new() { Set = ["mu=3,5"] }));
        Assert.StartsWith("--property: ", Error(new() { Property = "p" }));
    }

    [Fact]
    public void A_stored_source_of_version_1_still_opens()
    {
        string text = Tandem.Replace("\n", "\\n");
        var source =
            ExperimentSource.FromJson($$$"""{"version":1,"main":"a","files":{"a":"{{{text}}}"},"options":{"seed":"3"}}""");

        Assert.Equal(3ul, source.Read().Seed);
    }

    [Theory]
    [InlineData("null")]
    [InlineData("{")]
    [InlineData("""{"main":"a"}""")]
    [InlineData("""{"main":"a","files":{"a":null}}""")]
    [InlineData("""{"main":"a","files":{},"version":2}""")]
    [InlineData("""{"main":"a","files":{},"options":{"sed":"1"}}""")]
    [InlineData("""{"main":"a","files":{},"options":{"set":[null]}}""")]
    public void An_invalid_request_is_bad_input(string json) =>
        Assert.Throws<InputException>(() => ExperimentSource.FromJson(json));

    [Fact]
    public void An_error_found_while_simulating_gets_its_line() =>
        Assert.Equal(14, ExperimentSource.Of(Tandem).Open().Locate(new("method/importance", "is not a number")).At.Line);

    [Fact]
    public void An_error_in_the_text_of_a_property_gets_the_line_of_its_key()
    {
        var source = ExperimentSource.Of("model: m.prism\nmeasure:\n  property: P=? [ F\n");
        source = source with { Files = source.Files.Add("m.prism", "dtmc module m s : [0..1]; [] s=0 -> (s'=1); endmodule") };

        Assert.Equal(new("experiment.yaml", 3, 3), Assert.Throws<InputException>(source.Read).At);
    }

    [Fact]
    public void Reading_never_opens_a_file_that_the_text_names()
    {
        var error = Assert.Throws<InputException>(ExperimentSource.Of("model: other.prism").Read);

        Assert.Contains("was not sent", error.Cause);
    }

    [Fact]
    public void Input_past_a_limit_is_refused()
    {
        string aliases =
            "a0: &a0 x\n" + string.Concat(Enumerable.Range(1, 40).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n"));
        string list = string.Concat(Enumerable.Repeat("- 1\n", Limits.Elements));
        string names = Edited("L: 30", string.Join(", ", Enumerable.Range(0, Limits.Variables).Select(i => $"p{i}: 1")));
        string chain = Edited("L: 30", string.Join(", ", Enumerable.Range(0, 900).Select(i => $"p{i}: p{i + 1}")));

        Assert.All(
            [aliases, names, chain, list, new string('[', 100_000), new string(' ', Limits.FileBytes + 1)],
            text => Assert.Contains("limit", Assert.Throws<InputException>(ExperimentSource.Of(text).Read).Cause));
    }

    private static string Edited(string from, string to)
    {
        Assert.Contains(from, Tandem);
        return Tandem.Replace(from, to);
    }

    private static string Summary(Experiment e) => string.Join(
        '\n',
        ((Network)e.Model)
            .Nodes.Select(node => $"{node.Name} {node.Arrivals?.Mean} {node.Service.Mean} {string.Concat(node.Routes)}")
            .Append($"{e.Measure.GetType()} {e.Measure.Event} {PlanText.Write(e.Request)} {e.Stop} {e.Seed}"));
}
