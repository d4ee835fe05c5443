using System.Text.Json.Nodes;
using Akka.Actor;

namespace RestartCluster.Pbm.Tests;

/// <summary>The adapter on a real node, against the stand-in. They cannot show that Petabridge.Cmd itself behaves so.</summary>
public class PbmAdapterTests(PbmNode node) : IClassFixture<PbmNode>
{
    private const string Queue = """
        parameters: {L: 5, mu: 3}
        model: {type: network, nodes: {q: {arrivals: {rate: 1}, service: {rate: mu}}}}
        measure: {type: steady-state, event: q >= L}
        method: {type: restart, importance: q}
        """;

    private readonly HashSet<string> used = [];

    [Fact]
    public void It_listens_on_loopback_and_describes_the_switches()
    {
        var submit = node.Cmd.Handlers["restart"].Palette.Commands.Single(command => command.Name == "submit");

        Assert.Equal(("127.0.0.1", 9111), (node.Cmd.Options.Host, node.Cmd.Options.Port));
        Assert.Equal(["cluster", "cluster-sharding", "restart"], node.Cmd.Handlers.Keys.Order());
        Assert.Equal("-experiment", submit.Arguments.Single(argument => argument.Mandatory).Switch);
        Assert.Equal("-set", submit.Arguments.Single(argument => argument.Multiple).Switch);
    }

    [Fact]
    public async Task Each_command_is_answered_to_its_end()
    {
        Assert.Equal("a", await RunAsync("submit", "-experiment", Queue, "-id", "a", "-set", "L=10", "-set", "mu=2"));
        Assert.Contains("95% interval", await RunAsync("wait", "-id", "a"));
        Assert.StartsWith("a finished: P(q >= 10) = ", await RunAsync("watch", "-id", "a"));
        double estimate = (double)JsonNode.Parse(await RunAsync("result", "-id", "a", "-format", "json"))!["estimate"]!;
        Assert.InRange(estimate * 1024, 0.7, 1.3);

        await RunAsync("submit", "-experiment", Queue, "-id", "b", "-precision", "1e-7");
        Assert.StartsWith("b paused", await RunAsync("pause", "-id", "b"));
        Assert.Matches(@"a +finished(.|\n)*b +paused", await RunAsync("list"));
        Assert.Matches("^b (queued|running)", await RunAsync("resume", "-id", "b"));
        Assert.StartsWith("b cancelled", await RunAsync("cancel", "-id", "b"));
        Assert.StartsWith("b cancelled", await RunAsync("status", "-id", "b"));

        Assert.Equal(node.Cmd.Handlers["restart"].Palette.Commands.Select(command => command.Name).Order(), used.Order());
    }

    [Fact]
    public async Task A_refusal_is_an_error() =>
        Assert.Equal("error: there is no job 'absent'", await RunAsync("status", "-id", "absent"));

    [Fact]
    public async Task A_watch_streams_until_its_connection_closes()
    {
        await RunAsync("submit", "-experiment", Queue, "-id", "watched", "-precision", "1e-7");
        await RunAsync("pause", "-id", "watched");
        var (session, replies) = node.Send("watch", "-id", "watched");
        var first = await replies.ReadAsync(TestContext.Current.CancellationToken);

        session.Tell(PoisonPill.Instance);

        Assert.StartsWith("watched paused", first.Message);
        Assert.False(first.Final);
        Assert.StartsWith("error: ", await PbmNode.ReadAsync(replies));
    }

    private Task<string> RunAsync(string name, params string[] words)
    {
        used.Add(name);
        return node.RunAsync(name, words);
    }
}
