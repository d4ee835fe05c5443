using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using CsCheck;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Reports;
using RestartCluster.Formats.Results;
using RestartCluster.Formats.Tests.Trust;
using static RestartCluster.Formats.Tests.Trees.TreeTexts;

namespace RestartCluster.Formats.Tests.Trees;

public class ReadingTests
{
    private const string Sound = """
        /* Every kind of statement. */ toplevel "Top event";
        "Top event" or G-1 "P" "S1" "S2" F V; // names need no quotes
        G-1 2of3 A B "<C>"; V vot2 A W N;
        P pand A Q; Q por B W;
        S1 wsp A X; S2 csp B X Y;
        F fdep N A Y; D pdep=0.25 W B;
        R seq W N; M mutex N Y;
        I 2insp4 A B; J insp0.5 Y;
        A lambda=1e-3 phases=3 interval=2; B LAMBDA = .002 res=0.5 repair=1 interval=1;
        "<C>" prob=0.01; W rate=100 shape=2; N mean=5 stddev=1;
        X lambda=1/300 dorm=0.5 repair=2 cov=1 repl=1; Y lambda=0.1 interval=1
        """;

    private static readonly string[] Pieces =
    [
        "", ";", "\"", "=", " ", "\n", "/*", "*/", "//", "toplevel ", " and ", " seq ", " mutex ", " csp ", " fdep ", "0of0", "9999999999of3",
        "0insp0", "-1", "0", "1e308", "1e-320", "NaN", "0/0", "(", ",", "é", "\0", " A ", " P ", " I ", " phases=1000", " dorm=", "param ",
    ];

    [Theory]
    [InlineData("T or G;\nG and A H;\nH or G A;\nA lambda=1;", 3, "cycle: G -> H -> G")]
    [InlineData("T or A\n  Pmp;\nA lambda=1; Pump lambda=1;", 3, "did you mean 'Pump'")]
    [InlineData("T or A;\nA lambda=1;\nA lambda=2;", 4, "defined twice, first in line 3")]
    [InlineData("T wsp A B;\nA lambda=1;\nB lambda=1;", 4, "dormancy of 'B' is ambiguous")]
    [InlineData("T and G H; G csp A S; H hsp B S; A lambda=1; B lambda=1;\nS lambda=1;", 3, "ambiguous")]
    [InlineData("T or A;\nA lambda=1 cov=0.9;", 3, "coverage is not supported")]
    [InlineData("T or A;\nA lambda=1 repl=2;", 3, "replicated")]
    [InlineData("T or A;\nA lamda=1;", 3, "did you mean 'lambda'")]
    [InlineData("T or A;\nA prob=0.1 phases=2;", 3, "'phases' would be ignored")]
    [InlineData("T or A;\nA lambda=1 shape=2;", 3, "'shape' would be ignored")]
    [InlineData("T or A;\nA lambda=1 interval=2;", 3, "'interval' would be ignored")]
    [InlineData("T or A;\nA lambda=1 lambda=2;", 3, "twice")]
    [InlineData("T or A;\nA lambda=-1;", 3, "negative")]
    [InlineData("T or A;\nA lambda=0,5;", 3, "decimal comma")]
    [InlineData("T or A;\nA lambda=x;", 3, "unknown parameter 'x'")]
    [InlineData("T or A;\nA rate=1 shape=0;", 3, "shape must be")]
    [InlineData("T or A\nA lambda=1;", 3, "';' missing")]
    [InlineData("T 2of3 A B; A lambda=1; B lambda=1;", 2, "must have 3 inputs")]
    [InlineData("T vot3 A B; A lambda=1; B lambda=1;", 2, "cannot wait for 3")]
    [InlineData("T xor A; A lambda=1;", 2, "unknown gate 'xor'")]
    [InlineData("T or M; M mutex A; A lambda=1;", 2, "'M' cannot fail")]
    [InlineData("T or A;\n\"A lambda=1;", 3, "not closed")]
    [InlineData("T or A; A lambda=1;\ntoplevel A;", 3, "already a toplevel")]
    public void A_bad_tree_is_refused_with_its_line(string statements, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Source($"toplevel T;\n{statements}").Read());

        Assert.Contains(cause, error.Cause);
        Assert.Equal(("tree.dft", line), (error.At.File, error.At.Line));
    }

    [Theory]
    [InlineData("gates: {T: {or: [a, b]}}, events: {a: {}}", "unknown event or gate 'b'")]
    [InlineData("gates: {T: {or: a, and: a}}, events: {a: {}}", "a gate has one of")]
    [InlineData("gates: {T: {or: a}, a: {or: T}}, events: {a: {count: 2}}", "defined twice")]
    [InlineData("events: {T: {repair: {rate: 1}}}", "would be ignored")]
    [InlineData("events: {T: {count: 2}}", "must be one event")]
    [InlineData("events: {T: {}, a: {}}, common-causes: {c: {of: [T, a], beta: 0.1}}", "does not suit a beta factor")]
    public void A_bad_experiment_is_refused(string keys, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Tree(keys, "mttf")).Cause);

    [Fact]
    public void A_tree_is_known_by_its_content_and_takes_parameters()
    {
        var source = ExperimentSource.Of("// no .dft\nparam x;\nT lambda=2*x;\ntoplevel T;", "tree.txt");
        var asked = source with { Options = new() { Property = "Unreliability (t / 2)", Set = ["x=0.5", "t=6"] } };

        Assert.Equal("unreliability(3)", asked.Open().Quantity);
        Assert.Equal(1 - Math.Exp(-3), asked.Read().Run().Estimate.Value, 1e-6);
        Assert.Contains("the parameter 'y'", Assert.Throws<InputException>(
            () => (asked with { Options = asked.Options with { Set = ["x=1", "t=1", "y=1"] } }).Read()).Cause);
    }

    [Fact]
    public void An_experiment_may_measure_any_condition_on_the_events_and_gates() => Assert.Equal(
        0.25 * 0.75,
        Runs.Yaml("""
            model: {type: fault-tree, top: a-1, events: {a: {count: 2, failure: {rate: 1}, repair: {rate: 3}}}}
            measure: {type: steady-state, event: a-1 and not a-2}
            """).Run().Estimate.Value,
        1e-6);

    [Fact]
    public void A_mission_time_takes_a_unit_just_if_the_tree_does()
    {
        const string Keys = "events: {T: {failure: {mean: 2 days}}}";

        Assert.Equal(1 - Math.Exp(-0.25), Tree(Keys, "unreliability(12 h)").Run().Estimate.Value, 1e-6);
        Assert.Throws<InputException>(() => Tree(Keys, "unreliability(12)"));
        Assert.Contains("no unit", Assert.Throws<InputException>(() => Dft("T lambda=1;", "unreliability(12 h)")).Cause);
    }

    // Written out, the top gate would have 2^500 leaves.
    [Fact]
    public void Shared_gates_are_never_expanded()
    {
        string gates = Each(500, i => $"G{i} and L{i} R{i}; L{i} or G{i + 1} A{i}; R{i} or G{i + 1} B{i};");
        string events = Each(500, i => $"A{i} prob=1e-6; B{i} prob=1e-6;");

        Dft($"T or G0; {gates} {events} G500 prob=0;").AssertGives(500 * 1e-12, 0.02);
    }

    [Fact]
    public void A_damaged_file_is_run_or_refused_with_its_place()
    {
        var damage = Gen.Select(Gen.Int[0, Sound.Length - 20], Gen.Int[0, 6], Gen.Int[0, Pieces.Length - 1]).Array[1, 2];
        int rounds = int.TryParse(Environment.GetEnvironmentVariable("FUZZ_ROUNDS"), out int given) ? given : 1500, read = 0;
        foreach (var edits in damage.Samples(rounds))
        {
            string text = edits.Aggregate(Sound, (sound, edit) => sound.Remove(edit.Item1, edit.Item2).Insert(edit.Item1, Pieces[edit.Item3]));
            var error = Record.Exception(() =>
            {
                var experiment = Source(text).Read();
                var plan = new Core.Methods.CutSets.CutSetPlan(false);
                plan.RunWhole(experiment.Model.Compile(), experiment.Measure, new(1, 2, Core.Kernel.SavedStates.None) { MostEvents = 2000 }, default);
                read++;
            });

            Assert.True(error is null or InputException { At.Line: > 0 }, $"{error}\n{text}");
        }

        Assert.InRange(read, rounds / 50, rounds / 2);
    }

    [Fact]
    public void The_shares_are_written_read_back_and_drawn()
    {
        var source = Source(Sound, "unreliability(20)");
        var answer = NamedResult.Of(source.Open(), source.Read().Run(0.1));
        string json = ResultJson.Write(answer), html = RunReport.Write([(answer, source)]).ToHtml();
        string image = Regex.Match(html, "shaded by the shares\" src=\"[^,]*,([^\"]*)").Groups[1].Value;
        var drawing = XElement.Parse(Encoding.UTF8.GetString(Convert.FromBase64String(image)));

        Assert.Contains("\"cutSets\"", json);
        Assert.Equal(json, ResultJson.Write(ResultJson.Read(json)));
        Assert.Contains("cut set", ResultText.Write(answer));
        Assert.DoesNotContain("<C>", html);
        Assert.Contains("<C>", drawing.Elements().Select(element => element.Value));
        Assert.True(drawing.Elements().Select(element => (string?)element.Attribute("fill")).Distinct().Count() > 6);
    }
}
