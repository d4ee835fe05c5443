using System.Globalization;
using System.Text.RegularExpressions;
using RestartCluster.Cli.Running;
using RestartCluster.Studies.Papers;

namespace RestartCluster.Cli.Tests.Commands;

public partial class ReproduceCommandTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public async Task Work_grows_linearly_for_importance_sampling_and_quadratically_for_restart()
    {
        var powers = Powers().Match((await Invocation.Succeeding("reproduce 2006 --precision 2%")).Out).Groups;

        Assert.Equal(1, double.Parse(powers[1].Value, CultureInfo.InvariantCulture), 0.3);
        Assert.InRange(double.Parse(powers[2].Value, CultureInfo.InvariantCulture), 1.8, 2.5);
    }

    [Fact]
    public async Task Without_time_every_table_is_still_set_up_and_the_shortfall_is_told()
    {
        var invocation = await Invocation.Of("reproduce --time-limit 1ms --precision 0.1% --report papers.html");

        Assert.Equal((3, ""), (invocation.Status, invocation.Error));
        Assert.Contains("did not converge", invocation.Out);
        Assert.Equal(13, File.ReadAllText("papers.html").Split("<h2>").Length - 1);
    }

    [Fact]
    public async Task An_estimate_that_misses_the_known_value_is_noticed()
    {
        var terminal = new Terminal(TextWriter.Null, TextWriter.Null);
        var token = TestContext.Current.CancellationToken;
        var papers = new PaperRunner(terminal.Out, new Runner(terminal, 1, token).RunAsync, new(), token);

        await papers.Run(new("four-states.yaml", Exact: 0.375), "type: crude", 0.01);
        Assert.False(papers.Missed);
        await papers.Run(new("four-states.yaml", Exact: 0.39), "type: crude", 0.01);
        Assert.True(papers.Missed);
    }

    [Fact]
    public void The_exact_tail_of_the_multiplexer_has_the_known_ends()
    {
        double[] tail = Paper1991.ExactTail(80, 0.01, 200);

        Assert.Equal(0.8, tail[1], 1e-12);
        Assert.Equal(4.59019e-10, tail[50], 1e-15);
    }

    [GeneratedRegex(@"fitted power +(\S+) +(\S+)")]
    private static partial Regex Powers();
}
