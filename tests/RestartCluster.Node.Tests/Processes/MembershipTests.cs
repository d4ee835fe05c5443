using RestartCluster.Node.Control;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Processes;

public sealed class MembershipTests : ClusterTest
{
    [Fact]
    public async Task Workers_come_and_go_under_a_running_job_and_strangers_stay_out()
    {
        string tls = await Certificates.MakeAsync(Scratch["ours"]);
        var coordinator = Start("--roles", "coordinator", "--database", Scratch["jobs.db"], "--tls", tls);
        string[] joining = ["--seed-nodes", coordinator.Address, "--tls", tls];
        var doomed = Start([.. joining, "--roles", "worker"]);
        await MembersAfterStartAsync(coordinator, 2);

        // With its only worker dead the job cannot end, so the next one is sure to join in mid-run.
        await UnderWayAsync(coordinator.Control, "job");
        doomed.Process.Kill();
        var joiner = Start([.. joining, "--database", Scratch["its-own.db"]]);
        await AssertSameDigitsAsync(coordinator, "job");
        Assert.True(await joiner.EventsAsync() > 0);
        Assert.Contains("will only work and never coordinate", joiner.Log);

        var foreign = Start("--seed-nodes", coordinator.Address, "--roles", "worker", "--tls", await TrustingOursAsync(tls));
        var newer = Start(
            [.. joining, "--roles", "worker", "--config", Scratch.Write("newer.conf", "akka.cluster.app-version = \"99.0.0\"")]);
        await Eventually.Holds(
            () => newer.Log.Contains($"the cluster runs version {Product.Build} and this node version 99.0.0"));

        // A worker finds its way back to its only coordinator.
        await coordinator.Process.SignalAsync("TERM");
        Assert.Equal(0, await coordinator.Process.ExitAsync());
        coordinator.Start();
        await MembersAfterStartAsync(coordinator, 2);

        await Eventually.Holds(() => foreign.Log.Contains("Still waiting for a member"));
        Assert.All([foreign, newer], stranger => Assert.DoesNotContain(stranger.Address + " is up", coordinator.Log));
        Assert.False(newer.Process.HasExited || await newer.IsReadyAsync());

        await coordinator.Control.RemoveAsync(joiner.Address, Removal.Leave, Token);
        Assert.Equal(0, await joiner.Process.ExitAsync());
    }

    [Fact]
    public async Task Two_nodes_hand_over_on_SIGTERM_and_one_survives_the_other()
    {
        var first = Start("--database", Scratch["jobs.db"]);
        var second = Start("--database", Scratch["jobs.db"], "--seed-nodes", first.Address);
        await MembersAfterStartAsync(first, 2);

        await UnderWayAsync(second.Control, "handed-over");
        await first.Process.SignalAsync("TERM");
        Assert.Equal(0, await first.Process.ExitAsync());
        await AssertSameDigitsAsync(second, "handed-over");
        Assert.DoesNotContain("joins anew", second.Log);

        // It has no seed nodes, and finds the cluster through the database.
        first.Start();
        await MembersAsync(second, 2);

        // One of two is no majority, and needs none.
        var saved = await UnderWayAsync(first.Control, "killed");
        second.Process.Kill();
        await Eventually.Holds(() => first.Log.Contains($"{second.Address} is downed"));
        Assert.True((await first.Control.StatusAsync("killed", Token)).Progress!.Events >= saved.Progress!.Events);
        await AssertSameDigitsAsync(first, "killed");
    }

    [Fact]
    public async Task A_worker_with_another_build_of_a_model_gets_none_of_its_work()
    {
        var assembly = typeof(RandomWalk).Assembly;
        var coordinator = Start("--database", Scratch["jobs.db"], "--models", assembly.Location);
        var other = Start(
            "--roles", "worker", "--seed-nodes", coordinator.Address, "--models", OtherBuild.Of(assembly, Scratch["other"]));
        string[] job = [Scratch.Write("walk.yaml", RandomWalk.Experiment), "--models", assembly.Location];
        await MembersAfterStartAsync(coordinator, 2);

        await Child.OutputAsync(Child.Tool, ["job", "submit", .. job, "--id", "walk", "--url", other.Url]);
        string result = await Child.OutputAsync(Child.Tool, "job", "wait", "walk", "--url", other.Url, "--json");

        Assert.Equal(Digits(await Child.OutputAsync(Child.Tool, ["run", .. job, "--json"])), Digits(result));
        Assert.Equal(0, await other.EventsAsync());
        Assert.Contains($"{other.Address} gets no work of job walk, because it has another build of the model", coordinator.Log);
    }

    private static async Task MembersAfterStartAsync(NodeProcess node, int count)
    {
        await node.ReadyAsync();
        await MembersAsync(node, count);
    }

    // A node of another authority that would accept ours, so that only our side of the handshake keeps it out.
    private async Task<string> TrustingOursAsync(string ours)
    {
        string theirs = await Certificates.MakeAsync(Scratch["theirs"]);
        await File.AppendAllTextAsync(
            Path.Combine(theirs, "ca.crt"), await File.ReadAllTextAsync(Path.Combine(ours, "ca.crt"), Token), Token);
        return theirs;
    }
}
