using RestartCluster.Formats.Reports;
using RestartCluster.Formats.Results;
using RestartCluster.Formats.Tests.Automata;

namespace RestartCluster.Formats.Tests.Trust;

public class InfiniteValueTests
{
    private const string Trapped = """
        model: {type: flow-line, machines: [{speed: 1}, {speed: 2}], buffers: {b: 5}}
        measure: {type: mean-time, event: b >= 3}
        """;

    // The trap lies beyond every listing, and takes two variables to see.
    private const string FarTrap = """
        ctmc module m n:int; k:int;
        [] n<=20000 -> (n'=n+1); [] n>20000 & k=n -> (k'=-1); endmodule
        """;

    [Theory]
    [InlineData("auto")]
    [InlineData("crude")]
    public void A_reward_until_a_goal_that_may_be_missed_is_infinite(string method)
    {
        var result = ModelTexts.Read(PreparationTests.Forks, "R=? [ F s=2 ]").By(method).Run();
        Assert.True(result is { Converged: true, Estimate.IsInfinite: true });
        Assert.Equal("The value is infinite: the goal cannot be reached from the state s=3.", Assert.Single(result.Notes));
    }

    [Fact]
    public void A_simulated_path_that_stops_short_proves_it()
    {
        Assert.True(ModelTexts.Read(FarTrap, "T=? [ F k=-1 ]").Run() is { Converged: true, Estimate.IsInfinite: true });
        Assert.True(Runs.Yaml(Trapped).Run() is { Converged: true, Estimate.IsInfinite: true });
    }

    [Fact]
    public void Every_form_of_a_result_says_so()
    {
        var answer = new NamedResult("T", ModelTexts.Read(PreparationTests.Forks, "T=? [ F s=2 ]").Run());
        var json = ResultJson.ToJson(answer);

        Assert.True((bool)json["infinite"]!);
        Assert.Null(json["estimate"]);
        Assert.StartsWith("T = infinity\n", ResultText.Write(ResultJson.Read(ResultJson.Write(answer))));
        Assert.Contains("T has no finite value", RunReport.Write([(answer, null)]).ToHtml());
    }
}
