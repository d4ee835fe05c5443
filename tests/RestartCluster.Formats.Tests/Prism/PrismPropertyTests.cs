using RestartCluster.Formats.Tests.Automata;
using static RestartCluster.Formats.Tests.Automata.ModelTexts;

namespace RestartCluster.Formats.Tests.Prism;

public class PrismPropertyTests
{
    /// <summary>Two stages, of rates 1 and 2, and then a deadlock.</summary>
    public const string Stages = """
        ctmc
        module m s:[0..2]; [first] s=0 -> 1 : (s'=1); [] s=1 -> 2 : (s'=2); [tick] s=1 -> 5 : true; endmodule
        rewards "level" true : s; endrewards
        rewards "steps" [first] true : 3; [] true : 10; [tick] true : 1; endrewards
        """;

    /// <summary>Each step leaves 0 with probability 1/2, by one of two commands; 1 always leads to the deadlock 2.</summary>
    public const string Coin = """
        dtmc
        module m s:[0..2]; [go] s=0 -> (s'=1); [] s=0 -> true; [] s=1 -> (s'=2); endmodule
        rewards "level" true : s; endrewards
        rewards "steps" [go] true : 4; s=0 : 1; endrewards
        """;

    /// <summary>Leaves 0 at rate 1 and returns at rate 3.</summary>
    public const string Switch = """
        ctmc
        module m on:bool; [up] !on -> 1 : (on'=true); [] on -> 3 : (on'=false); endmodule
        rewards on : 8; [up] true : 2; endrewards
        """;

    private static readonly double E1 = Math.Exp(-1), E2 = Math.Exp(-2), InSecondStage = E1 - E2;

    /// <summary>Values worked out by hand.</summary>
    public static TheoryData<string, string, double> Known => new()
    {
        { Stages, "P=? [ F<=1 s=2 ]", (1 - E1) * (1 - E1) },
        { Stages, "Pmax=? [ F<1 (s=1) ]", 1 - E1 },
        { Stages, "P=? [ F[1,1] s=1 ]", InSecondStage },
        { Stages, "P=? [ F=1 \"deadlock\" ]", (1 - E1) * (1 - E1) },
        { Stages, "P=? [ F[1,2] s=1 ]", InSecondStage + E1 - E2 },
        { Stages, "P=? [ F>=1 s=1 ]", InSecondStage + E1 },
        { Stages, "P=? [ s=0 U[1,2] s=1 ]", E1 - E2 },
        { Stages, "P=? [ \"init\" U>1 s>0 ]", E1 },
        { Stages, "P=? [ G<=2/2 s<2 ]", E1 + InSecondStage },
        { Stages, "P=? [ G>=1 s>0 ]", 1 - E1 },
        { Stages, "P=? [ G[1,2] s=1 ]", InSecondStage * E2 },
        { Stages, "P=? [ s=0 W<=1 s=2 ]", E1 },
        { Stages, "P=? [ s=2 R<=1 s=0 ]", E1 },
        { Stages, "filter(state, T=? [ F s=2 ], \"init\")", 1.5 },
        { Stages, "R=? [ F s=2 ]", 0.5 },
        { Stages, "R{\"steps\"}=? [ F s=2 ]", 3 + 10 + 2.5 },
        { Stages, "R{2}min=? [ F s=1 ]", 3 },
        { Stages, "R{\"level\"}=? [ I=1 ]", InSecondStage + (2 * (1 - E1) * (1 - E1)) },
        { Stages, "R{\"level\"}=? [ C<=1 ]", 2 - (3 * (1 - E1)) + ((1 - E2) / 2) },
        { Stages, "R{\"level\"}=? [ S ]", 2 },
        { Coin, "P=? [ F<=2 s=1 ]", 0.75 },
        { Coin, "P=? [ F<2 s=1 ]", 0.5 },
        { Coin, "P=? [ F[2,3] s=1 ]", 0.375 },
        { Coin, "P=? [ F>2 s=1 ]", 0.25 },
        { Coin, "P=? [ s=0 U>=2 s>0 ]", 0.5 },
        { Coin, "P=? [ G<=3 s=0 ]", 0.125 },
        { Coin, "P=? [ X s=1 ]", 0.5 },
        { Coin, "T=? [ F s=2 ]", 3 },
        { Coin, "R{\"steps\"}=? [ F s=2 ]", 4 + 2 },
        { Coin, "R{\"steps\"}=? [ C<=2 ]", 3 + 1.5 },
        { Coin, "R{\"level\"}=? [ C<=4 ]", 0 + 0.5 + 1.25 + 1.625 },
        { Coin, "R{\"level\"}=? [ I=2 ]", 1.25 },
        { Switch, "S=? [ on ]", 0.25 },
        { Switch, "R=? [ S ]", (8 * 0.25) + (2 * 0.75) },
        { Switch, "R=? [ I=0.5 ]", 2 * (1 - E2) },
    };

    [Theory]
    [MemberData(nameof(Known))]
    public void A_property_becomes_the_measure_with_its_value(string model, string property, double value) =>
        AssertValue(value, model, property);

    [Theory]
    [InlineData("P>=1.5 [ F s=1 ]", "the threshold 1.5 is no value")]
    [InlineData("E [ F s=1 ]", "the operator 'E' is not supported")]
    [InlineData("P=? [ F P>0.5 [ X s=1 ] ]", "nested operators are not supported: 'P'")]
    [InlineData("P=? [ G F s=1 ]", "nested operators are not supported: 'F'")]
    [InlineData("P=? [ F (s=1 & (s=1 U s=2)) ]", "nested operators are not supported: 'U'")]
    [InlineData("P=? [ (F s=1) & (F s=2) ]", "nested operators")]
    [InlineData("filter(max, P=? [ F s=1 ], P>0 [ X s=1 ])", "nested operators")]
    [InlineData("filter(argmax, P=? [ F s=1 ], s>0)", "the filter 'argmax' is not supported")]
    [InlineData("filter(state, P=? [ F s=1 ], s>0)", "needs one state, but 2 meet")]
    [InlineData("filter(avg, P=? [ F s=1 ], false)", "no state that can be reached")]
    [InlineData("filter(maxx, P=? [ F s=1 ])", "did you mean 'max'")]
    [InlineData("R=? [ C>=1 ]", "'C' inside 'R' is not supported")]
    [InlineData("R{\"stps\"}=? [ S ]", "did you mean '\"steps\"'")]
    [InlineData("R{3}=? [ S ]", "numbered from 1")]
    [InlineData("P=? [ F \"full\" ]", "unknown label")]
    [InlineData("P=? [ F<=1.5 s=1 ]", "a dtmc counts steps")]
    [InlineData("P=? [ F<=s s=1 ]", "must be constant")]
    [InlineData("P=? [ F[3,2] s=1 ]", "no time lies within")]
    [InlineData("P=? [ F s ]", "expected a condition")]
    [InlineData("P=? [ F s=1", "expected ']', but found the end")]
    [InlineData("overflow", "there is no property 'overflow'")]
    public void What_cannot_be_estimated_is_refused_by_name(string property, string cause) =>
        AssertRefused("--property", cause, Source(Coin, property));

    [Fact]
    public void A_file_gives_properties_by_name_by_number_or_all_together()
    {
        const string File = """
            const int k; const double unused;
            label "done" = s=2;
            "sure": A [ F "done" ]
            // No semicolons, as in old files.
            P=? [ F<=k   "done" ]
            R=? [ I=2 ]
            "time": T=? [ F "done" ];
            """;
        Assert.Equal(["sure", "2", "3", "time"], Source(Coin, null, File).Split().Select(source => source.Options.Property));
        AssertClose(3, ExactSolver.Solve(Source(Coin, "time", File).Read()));
        var second = Source(Coin, "2", File, "k=3").Open();
        Assert.Equal("P=? [ F<=k \"done\" ]", second.Quantity);
        AssertClose(0.75, ExactSolver.Solve(second.Experiment));
        AssertRefused("model.props:1", "'k' has no value", Source(Coin, "2", File));
        AssertRefused("model.props:3", "the operator 'A'", Source(Coin, "sure", File));
        AssertRefused("--property", "did you mean 'time'", Source(Coin, "tiem", File));
    }

    [Fact]
    public void A_setting_is_a_constant_of_a_text_property_or_else_earns_a_warning()
    {
        AssertValue(0.75, Coin, "P=? [ F<=k s=1 ]", "k=2");
        var at = new Formats.Input.Location("--set");
        var content = Formats.Experiments.ModelFiles.Read(
            new(new("m.pm", Coin), null, new("P=? [ F<=k s=1 ]", at), [new("k", new(2), at, true), new("t", new(2), at, true)]));
        Assert.StartsWith("--set t has no effect", Assert.Single(content.Warnings), StringComparison.Ordinal);
    }
}
