using RestartCluster.Formats.Results;
using RestartCluster.Node.Control;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Tests.Processes;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Compatibility;

/// <summary>The tool itself finishes what the old release began.</summary>
public sealed class OldRunsTests : ClusterTest
{
    [Theory]
    [InlineData("journal.db")]
    [InlineData("journal-snapshot.db")]
    public async Task A_node_serves_the_finished_job_and_finishes_the_paused_one(string file)
    {
        // The node would call the last coordinator, at the default port, where the user may have a node of their own.
        string journal = OldRelease.Copy(file, Scratch);
        await Database.File(journal).RunAsync("update restartsim_deed set address = ''");
        var node = Start("--database", journal);
        await node.ReadyAsync();

        OldRelease.AssertWhole("expected-finished.json", await node.Control.ResultAsync("finished", Token));
        await node.Control.ChangeAsync("paused", JobChange.Resume, Token);
        await Eventually.Get(() => node.Control.StatusAsync("paused", Token), job => job.State.IsOver());

        Assert.Contains("Job paused runs from replication 1214", node.Log);
        var result = ResultJson.Read(await node.Control.ResultAsync("paused", Token)).Result;
        OldRelease.AssertResumed(result, OldRelease.PausedEvents);
    }

    [Fact]
    public async Task A_state_file_is_run_to_its_precision()
    {
        string json = await Child.OutputAsync(
            Child.Tool, "run", OldRelease.PathOf("tandem.yaml"), "--seed", "7", "--precision", "0.08%", "--json",
            "--state", OldRelease.Copy("tandem.state", Scratch));

        OldRelease.AssertResumed(ResultJson.Read(json).Result, OldRelease.StateFileEvents);
    }
}
