using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Processes;

/// <summary>Nodes start slowly, so one cluster takes all cases. <see cref="FaultTests"/> draws the other faults.</summary>
public sealed class FailoverTests : ClusterTest
{
    [Fact]
    public async Task The_digits_are_those_of_run_on_one_node_on_three_and_after_all_are_killed()
    {
        var first = Start("--database", Scratch["jobs.db"]);
        await first.ReadyAsync();
        await OneNodeAsync(first);

        string[] joining = ["--database", Scratch["jobs.db"], "--seed-nodes", first.Address];
        var (second, third) = (Start(joining), Start(joining));
        await MembersAsync(first, 3);
        await ThreeNodesAsync(first, second, third);
        await MillionEntrancesAsync(first, second, third);
        await KillAllAsync(first, second, third);
    }

    private async Task OneNodeAsync(NodeProcess node)
    {
        await SubmitAsync(node, "one-node");
        await AssertSameDigitsAsync(node, "one-node");
    }

    private async Task ThreeNodesAsync(params NodeProcess[] nodes)
    {
        await SubmitAsync(nodes[1], "three-nodes");
        await nodes[2].Control.SubmitAsync("large", Large(), Token);
        await AssertSameDigitsAsync(nodes[2], "three-nodes");
        foreach (var node in nodes)
            Assert.True(await node.EventsAsync() > 0);

        var local = Large().Open();
        string waited = await Child.OutputAsync(Child.Tool, "job", "wait", "large", "--url", nodes[1].Url, "--json");
        Assert.Equal(Digits(NamedResult.Of(local, DirectDriver.Run(local.Experiment, token: Token))), Digits(waited));
    }

    // Every path enters the first level, so each stage has a million states, and each of its units needs several frames.
    private async Task MillionEntrancesAsync(params NodeProcess[] nodes)
    {
        string file = Scratch.Write("million.yaml", """
            model: {type: network, nodes: {q: {arrivals: {rate: 1}, service: {rate: 2}}}}
            measure: {type: reach, event: q >= 3, before: q == 0}
            method: {type: fixed-effort, importance: q, thresholds: [1], paths: 1000000, effort: [1]}
            """);
        double[] before = await Task.WhenAll(nodes.Select(node => node.EventsAsync()));

        string id = await Child.OutputAsync(Child.Tool, "job", "submit", file, "--url", nodes[0].Url);
        string result = await Child.OutputAsync(Child.Tool, "job", "wait", id.Trim(), "--url", nodes[1].Url, "--json");

        var found = ResultJson.Read(result).Result;
        Assert.Equal(Digits(await Child.OutputAsync(Child.Tool, "run", file, "--json")), Digits(result));
        Assert.Equal(1_000_000 * found.Replications, found.Levels[1].Entries);
        Assert.Equal(1 / 7.0, found.Estimate.Value, 0.001);
        foreach (var (node, events) in nodes.Zip(before))
            Assert.True(await node.EventsAsync() > events);
    }

    private async Task KillAllAsync(params NodeProcess[] nodes)
    {
        await UnderWayAsync(nodes[1].Control, "all-killed");
        await nodes[2].Control.SubmitAsync("just-acknowledged", Tandem(), Token);
        Array.ForEach(nodes, node => node.Process.Kill());
        Array.ForEach(nodes, node => node.Start());
        await nodes[2].ReadyAsync();

        await AssertSameDigitsAsync(nodes[2], "all-killed");
        await AssertSameDigitsAsync(nodes[2], "one-node");
        await Child.OutputAsync(Child.Tool, "job", "wait", "just-acknowledged", "--url", nodes[2].Url);
    }
}
