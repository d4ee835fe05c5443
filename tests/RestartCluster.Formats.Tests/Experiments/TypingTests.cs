using CsCheck;
using RestartCluster.Core.Measures;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Results;
using RestartCluster.Formats.Tests.Automata;
using RestartCluster.Formats.Tests.Trust;

namespace RestartCluster.Formats.Tests.Experiments;

/// <summary>Files as people type them.</summary>
public class TypingTests
{
    private const string Disks = """
        parameters: {life: 40 years, web-1: 7, web: 3, größe: 2, 𠮷: 4}
        model:
          type: components
          groups:
            disk-a: {count: 2, failure: {mean: life}, repair: {mean: 90 min}}
        measure: {type: mean-time, event: disk-a = 2}
        """;

    private const string Chain = """
        model:
          type: chain
          rates:
            up: {degraded: 1}
            degraded: {up: 3, down: 1}
        measure: {type: reach, event: state = down or state = degraded, within: 2}
        """;

    [Theory]
    [InlineData("2^3^2", 512)]
    [InlineData("-2^2 + 2^-1", -3.5)]
    [InlineData("web-1", 7)]
    [InlineData("web - 1 + web-1-1 + web-2", 2 + 6 + 1)]
    [InlineData("größe*𠮷", 8)]
    [InlineData("if(not web < 2 AND web = 3 or false, 1, 0)", 1)]
    [InlineData("pow(10,3) + max(1, 2,min(3))", 1003)]
    [InlineData("1h30min / (90 s)", 60)]
    [InlineData("600/min * 2 days", 1_728_000)]
    [InlineData("200 FIT * 10^6 h + 5 Hz * 200ms", 1.2)]
    [InlineData("2%/year * life + web per week * 7d", 3.8)]
    public void An_expression_in_braces_has_its_usual_value(string text, double value)
    {
        var located = ExperimentSource.Of(Disks.Replace("mean-time", $"reach, within: (10 + ({text}))*1 h")).Open();
        double hours = ((Reach)located.Experiment.Measure).Within!.Value * located.TimeUnit!.Seconds / 3600;
        Assert.Equal(value, hours - 10, 1e-9 * Math.Abs(value));
    }

    [Fact]
    public void Names_that_were_declared_keep_their_meaning()
    {
        const string Old = """
            parameters: {h: 4, not: 1, or: 2, min: 8}
            model: {type: chain, rates: {0: {1: 1/h}}}
            measure: {type: reach, event: state == not, within: "min/h-or+min(h, 5)"}
            """;
        Assert.Equal(1 - Math.Exp(-1), Runs.Yaml(Old).Run().Estimate.Value, 1e-9);
    }

    [Fact]
    public void A_time_is_the_same_in_whatever_units_it_is_asked()
    {
        (string Name, double Hours)[] units =
            [("ms", 1 / 3.6e6), (" s", 1 / 3600.0), ("min", 1 / 60.0), (" hours", 1), ("d", 24), (" years", 8766)];
        foreach (int[] picks in Gen.Int[0, units.Length - 1].Array[2].Samples(12))
        {
            var (life, repair) = (units[picks[0]], units[picks[1]]);
            string text = Disks.Replace("40 years", FormattableString.Invariant($"{1000 / life.Hours}{life.Name}"))
                .Replace("mean: 90 min", FormattableString.Invariant($"rate: {0.5 * repair.Hours}/{repair.Name}"));
            var located = ExperimentSource.Of(text).Open();
            var answer = ResultJson.Read(ResultJson.Write(NamedResult.Of(located, located.Experiment.Run())));

            // (3 λ + μ) / (2 λ²), in the longer of the two units.
            Assert.Equal(1, answer.Result.Estimate.Value * Math.Max(life.Hours, repair.Hours) / 251_500, 1e-9);
            Assert.EndsWith($" {answer.Unit}", ResultText.Headline(answer));
            Assert.Equal(Math.Max(life.Hours, repair.Hours), located.ResultUnit!.Seconds / 3600, 1e-12);
        }
    }

    [Theory]
    [InlineData("90 min", "1.5", 5, "'mean' has no unit, but 'mean' on line 5 has")]
    [InlineData("mean: 90 min", "rate: 90 min", 5, "must be a rate")]
    [InlineData("90 min", "90 minuts", 5, "the units are ns, us")]
    [InlineData("90 min", "90 min + 5", 5, "different units")]
    [InlineData("count: 2", "count: 2 h", 5, "must be without a unit")]
    [InlineData("disk-a = 2", "disk-b = 2", 6, "unknown variable 'disk'")]
    [InlineData("{mean: 90 min}", "{law: empirical, values: [1 h, 2]}", 5, "'values' has no unit")]
    public void A_slip_in_a_unit_or_a_name_is_located(string right, string wrong, int line, string cause) =>
        ModelTexts.AssertRefused(line, cause, ExperimentSource.Of(Disks.Replace(right, wrong)));

    [Fact]
    public void A_service_network_takes_units_dashes_and_rounded_routes()
    {
        var located = ExperimentSource.Of("""
            model:
              type: network
              nodes:
                web-1: {arrivals: {rate: 600/min}, service: {mean: 25ms}, route: {web-1: 0.3333334, db: 0.6666667}}
                db: {service: {rate: 20 Hz}}
            measure: {type: delay, of: response, at: db, exceeds: 0.25 s}
            """).Open();

        // The response time of M/M/1 is exponential, at the rate 20 - 10 per second.
        Assert.EndsWith("> 0.25 s)", located.Quantity);
        located.Experiment.AssertGives(Math.Exp(-2.5));
    }

    [Fact]
    public void A_model_without_units_takes_none()
    {
        ModelTexts.AssertRefused(2, "the model has none", ExperimentSource.Of("""
            model: {type: multiplexer, sources: 8, probability: 0.1}
            measure: {type: reach, event: queue >= 9, within: 2 h}
            """));
        ModelTexts.AssertRefused(
            "--set", "plain numbers", ModelTexts.Source(PreparationTests.Forks, "P=? [ F<=t s=1 ]", null, "t=2h"));
    }

    [Fact]
    public void Measured_times_take_the_unit_of_their_law()
    {
        var source = ExperimentSource.Of(Disks.Replace("{mean: 90 min}", "{law: empirical, file: a.csv, unit: days}"));
        source = source with { Files = source.Files.Add("a.csv", "repair\n365.25\n1095.75\n") };
        Assert.Equal(2, ((Core.Models.Components.ComponentSystem)source.Read().Model).Groups[0].Repair!.Mean, 1e-12);
        source = source with { Files = source.Files.SetItem(source.Main, source.Files[source.Main].Replace(", unit: days", "")) };
        ModelTexts.AssertRefused(5, "as in 'unit: ms'", source);
    }

    [Fact]
    public void Ranges_on_the_command_line_take_units()
    {
        var sweep = Sweep.Parse(["life=12h:2d:12h", "r=100 FIT,200 FIT"]);
        Assert.Equal("life=48 h,r=200 FIT", sweep.Label(sweep.Points[^1]));

        var question = new SizeQuestion(ExperimentSource.Of(Disks), "life=6 months..2 years", "36525 days");
        Assert.Equal((6, 24, true, 100),
            (question.Goal.Low, question.Goal.High, question.Goal.IsWhole, Math.Round(question.Goal.Target, 9)));
        const string Quantile = """
            parameters: {s: 50ms}
            model: {type: network, nodes: {api: {arrivals: {rate: 600/min}, service: {mean: s}}}}
            measure: {type: delay, tail: 1e-6}
            """;
        Assert.Equal(2000, new SizeQuestion(ExperimentSource.Of(Quantile), "s=10ms..90ms", "2 s").Goal.Target, 1e-9);
        Assert.Contains("same kind", Assert.Throws<InputException>(() => Sweep.Parse(["life=1,2h"])).Cause);
        Assert.Contains("100 years",
            Assert.Throws<InputException>(() => new SizeQuestion(ExperimentSource.Of(Disks), "life=1h..2h", "100")).Cause);
    }

    [Theory]
    [InlineData("{up: 3", "{Up: 3",
        "experiment.yaml:5:16: 'Up' is a state of its own, which is never left. Is it a slip for 'up'?")]
    [InlineData("{degraded: 1}", "{degarded: 1}",
        "'degarded' is a state of its own, which is never left. Is it a slip for 'degraded'?")]
    [InlineData("down: 1}", "down: 1, dwn: 1}", "'dwn' is a state of its own")]
    [InlineData("down: 1}", "down: 1, down2: 1, lost_a: 1, lost_b: 1}", null)]
    public void A_state_that_seems_a_slip_is_pointed_out(string right, string wrong, string? warning)
    {
        var warnings = ExperimentSource.Of(Chain.Replace(right, wrong)).Open().Warnings;
        if (warning is null)
            Assert.Empty(warnings);
        else
            Assert.Contains(warning, Assert.Single(warnings));
    }

    [Fact]
    public void Results_print_states_by_name()
    {
        var located = ExperimentSource.Of(Chain).Open();
        var answer = NamedResult.Of(located, located.Experiment.Run());
        Assert.Equal("P(state == down || state == degraded within 2)", answer.Quantity);
        Assert.Equal(["state == down", "state == degraded"], answer.Result.Alternatives.Select(one => one.Event));
    }

    [Theory]
    [InlineData("0.6666667", "0.3333334", false)]
    [InlineData("0.667", "0.334", true)]
    [InlineData("0.666", "0.333", true)]
    public void Rounded_probabilities_are_scaled(string first, string second, bool warns)
    {
        var located = ExperimentSource.Of($$"""
            model: {type: chain, probabilities: {a: {b: {{first}}, c: {{second}} } } }
            measure: {type: reach, event: state = c, within: 1}
            """).Open();
        Assert.Equal(1.0 / 3, located.Experiment.Run().Estimate.Value, 5e-4);
        Assert.Equal(warns, !located.Warnings.IsEmpty);
    }

    [Theory]
    [InlineData("// a\n{/* b\n */ \"model\": {\"type\": \"chain\", \"rates\": {\"0\": {\"1\": 4// c\n}}}, // d's \"e\n")]
    [InlineData("{\n\t\n\t# a\n\tmodel: {type: chain, rates: {0: {1: 4}}},\n")]
    public void Comments_and_tabs_are_passed_over(string start) => Assert.Equal(
        0.25, Runs.Yaml(start + "\"measure\": {\"type\": \"mean-time\", \"event\": \"state = 1\"}}").Run().Estimate.Value, 1e-12);

    [Fact]
    public void A_plan_with_dashed_names_is_read_back()
    {
        var request = Runs.Yaml($"{Disks}\nmethod: {{importance: disk-a - 1 + web-1*disk-a}}").Request;
        Assert.Equal(request.Given, PlanText.Read(PlanText.Write(request)).Given);
    }

    [Fact]
    public void Prism_takes_the_words_too() =>
        ModelTexts.AssertValue(0.25, PreparationTests.Forks, "P=? [ F s>0 and not (s=3 or s>3) ]");
}
