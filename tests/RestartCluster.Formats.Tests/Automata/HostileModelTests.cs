using System.Text.RegularExpressions;
using CsCheck;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using static RestartCluster.Formats.Tests.Automata.ModelTexts;

namespace RestartCluster.Formats.Tests.Automata;

/// <summary>Whatever a file holds, reading it gives an experiment or a located error.</summary>
public partial class HostileModelTests
{
    private const string Module = "ctmc module m x:[0..9]; [] x<9 -> (x'=x+1); endmodule\n";

    private static readonly string[] Oddities =
    [
        "", "(", ")", "[", "]", "{", "}", "\"", "'", ",", ";", ":", "-", "!", "?", "/", "0", "-1", "0.5", "1e999", "1e9", "true",
        "null", "[]",
        "{}", "\"\"", "\"\\ud800\"", "é", "init", "bool", "F", "U", "P=? [", "min(", "\"init\"", "dtmc", "\"dtmc\"", "\"real\"",
    ];

    [Theory]
    [InlineData("storage.prism", "S=? [ \"outage\" ]", false)]
    [InlineData("retry.prism", "R=? [ F \"finished\" ]", false)]
    [InlineData("failover.jani", null, false)]
    [InlineData("storage.props", null, true)]
    public void Mutated_examples_are_read_or_refused(string example, string? property, bool isProperties)
    {
        string[] tokens = [.. Token().Matches(Comment().Replace(Example(example), "")).Select(match => match.Value)];
        var edit = Gen.Select(Gen.Int[0, tokens.Length - 1], Gen.OneOf(AnyOf(tokens), AnyOf(Oddities)), Gen.Int[0, 3]);
        var outcomes = edit.Array[1, 2].Samples(300).Select(edits =>
        {
            string[] mutated = [.. tokens];
            foreach (var (place, token, how) in edits)
                mutated[place] = how == 0 ? $"{token} {mutated[place]}" : token + " ";
            return isProperties
                ? IsRead(Source(Example("storage.prism"), null, string.Concat(mutated), "disks=2"))
                : IsRead(ExperimentSource.Of(string.Concat(mutated), example) with { Options = new() { Property = property } });
        }).ToList();
        Assert.InRange(outcomes.Count(isRead => isRead), 3, outcomes.Count / 2);
    }

    [Theory]
    [InlineData("(", ")", "nested")]
    [InlineData("min(1,", ")", "nested")]
    [InlineData("true?", ":1", "nested")]
    [InlineData("-", "", "deep")]
    [InlineData("x+", "", "deep")]
    [InlineData("x=1?1:", "", "deep")]
    public void Endless_nesting_is_refused(string before, string after, string cause) =>
        AssertRefused(
            2, cause, Source($"{Module}formula f = {Repeat(before, 20_000)}x{Repeat(after, 20_000)};", "P=? [ F x=9 ]"));

    [Theory]
    [InlineData("F ")]
    [InlineData("P=? [ ")]
    [InlineData("P<(")]
    [InlineData("filter(")]
    public void Endless_nesting_in_a_property_is_refused(string start) =>
        AssertRefused("--property", "nested", Source(Module, $"P=? [ {Repeat(start, 20_000)}"));

    [Fact]
    public void Endless_nesting_in_jani_is_refused() => AssertRefused(1, "depth", Source(Repeat("{\"a\":", 20_000), "p"));

    [Theory]
    [InlineData("(", ")", Limits.ExpressionNesting - 5)]
    [InlineData("min(x,", ")", Limits.ExpressionNesting - 5)]
    [InlineData("x+", "", Limits.ExpressionDepth - 20)]
    [InlineData("x=1?1:", "", Limits.ExpressionDepth - 20)]
    public void Nesting_within_the_limits_fits_the_smallest_stack(string before, string after, int depth)
    {
        string formula = $"formula f = {Repeat(before, depth)}x{Repeat(after, depth)};";
        AssertReadOnSmallStack(
            Source($"{Module}{formula} module n y:[0..9]; [] f>y -> f : (y'=min(f,9)); endmodule", "P=? [ F f=9 ]"));
    }

    [Fact]
    public void Nesting_within_the_limits_of_jani_fits_the_smallest_stack()
    {
        const int Depth = Limits.ExpressionDepth - 20;
        string sum = Repeat("{\"op\":\"+\",\"right\":\"stock\",\"left\":", Depth) + "1" + Repeat("}", Depth);
        AssertReadOnSmallStack(
            Source(Example("failover.jani").Replace("\"exp\": 2}", $"\"exp\": {sum}}}"), "stranded", null, "wear=1"));
    }

    [Fact]
    public void Formulas_that_double_are_refused() => AssertRefused(
        2, "expands to more than",
        Source($"{Module}formula f0 = x;{Each(60, i => $"formula f{i + 1} = f{i}+f{i};")}", "P=? [ F x=9 ]"));

    [Fact]
    public void Functions_that_double_are_refused()
    {
        string functions = Each(60, i =>
            $"{{'name':'f{i + 1}','type':'int','body':{{'op':'-','left':{Call(i)},'right':{Call(i)}}}}},");
        string model = $"{{'jani-version':1,'type':'dtmc','functions':[{functions}{{'name':'f0','type':'int','body':1}}],"
            + "'variables':[{'name':'x','type':'int','initial-value':{'op':'call','function':'f60'}}]}";
        AssertRefused(1, "expands to more than", Source(model.Replace('\'', '"'), "P=? [ F x=1 ]"));

        static string Call(int i) => $"{{'op':'call','function':'f{i}'}}";
    }

    [Theory]
    [InlineData("[a] true -> (y'=true); [a] true -> (y'=false);")]
    [InlineData("[a] true -> 1 : (y'=true) + 2 : (y'=false);")]
    public void Synchronisation_that_doubles_is_refused(string commands) => AssertRefused(
        2,
        "synchronising on 'a' gives the model more than",
        Source(
            $"{Module}module n y:bool; {commands} endmodule {Each(60, i => $"module n{i} = n [ y=y{i} ] endmodule ")}",
            "P=? [ F x=9 ]"));

    [Fact]
    public void Large_but_plain_models_are_read()
    {
        string copies = Each(100, i => $"module m{i} = m [ x=x{i} ] endmodule ");
        string property = $"P=? [ F<=1 x{Each(100, i => $"+x{i}")}>2{Each(2500, i => $" | x{i % 100}={i + 5}")} ]";
        Assert.Equal(101, Chain(Module + copies, property).Transitions.Length);
    }

    private static void AssertReadOnSmallStack(ExperimentSource source)
    {
        Exception? error = null;
        var thread = new Thread(() => error = Record.Exception(source.Read), maxStackSize: 1536 << 10);
        thread.Start();
        thread.Join();
        Assert.Null(error);
    }

    private static bool IsRead(ExperimentSource source)
    {
        try
        {
            return source.Split().Select(one => one.Read()).ToList().Count > 0;
        }
        catch (InputException error)
        {
            Assert.True(error.At.Line > 0 || error.Message.Contains("--"), error.Message);
            return false;
        }
    }

    private static Gen<string> AnyOf(string[] texts) => Gen.Int[0, texts.Length - 1].Select(i => texts[i]);

    private static string Repeat(string text, int count) => Each(count, _ => text);

    private static string Each(int count, Func<int, string> text) => string.Concat(Enumerable.Range(0, count).Select(text));

    [GeneratedRegex("(\"[^\"]*\"|[\\w]+|\\S)\\s*")]
    private static partial Regex Token();

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();
}
