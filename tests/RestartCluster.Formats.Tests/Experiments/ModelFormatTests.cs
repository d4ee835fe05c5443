using System.Text;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Tests.Automata;

namespace RestartCluster.Formats.Tests.Experiments;

public class ModelFormatTests
{
    [Theory]
    [InlineData("retry.prism", "PRISM")]
    [InlineData("failover.jani", "JANI")]
    [InlineData("tandem.yaml", null)]
    [InlineData("call-centre.json", null)]
    public void A_file_is_recognised_by_its_content(string example, string? format)
    {
        foreach (string name in new[] { "a", "a.txt", "a.json", "a.yaml", "a.nm", "a.jani", "a.prism" })
            Assert.Equal(format, ModelFiles.FormatOf(new(name, ModelTexts.Example(example)))?.Name);
    }

    [Theory]
    [InlineData("a.txt", "// choices\nmdp\nmodule m x:bool; endmodule", "the model type 'mdp' is not supported")]
    [InlineData("a.json", "{\"type\": \"ma\", \"jani-version\": 1}", "the model type 'ma' is not supported")]
    [InlineData("a.xml", "<?xml version=\"1.0\"?>\n<opsa-mef></opsa-mef>", "Open-PSA format is not supported")]
    [InlineData("a.prism", "cmtc\nmodule m x:bool; endmodule", "expected a model type")]
    public void What_cannot_be_read_is_named(string name, string text, string cause)
    {
        var source = ExperimentSource.Of(text, name) with { Options = new() { Property = "S=? [ x ]" } };
        Assert.Contains(cause, Assert.Throws<InputException>(source.Read).Cause);
    }

    [Theory]
    [InlineData("a: 1 # d\u00E9faut \u0007\n", "a: 1 # d faut  \n")]
    [InlineData("ctmc // \u0013\u00FF\n", "ctmc //   \n")]
    [InlineData("{/* a\n\u00E9 */ \"comment\": \"\u00E9\"}", "{/* a\n  */ \"comment\": \" \"}")]
    [InlineData("a: \"b # \u00E9\"", null)]
    [InlineData("a: b#\u0007", null)]
    public void A_comment_may_hold_any_byte(string latin1, string? expected)
    {
        if (expected is null)
            Assert.Throws<InputException>(Decode);
        else
            Assert.Equal(expected, Decode());

        string Decode() => TextDecoder.Decode("f", Encoding.Latin1.GetBytes(latin1));
    }
}
