using Akka.Actor;
using Akka.Hosting;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using RestartCluster.Actors.Coordination;
using RestartCluster.Actors.Local;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Compatibility;

/// <summary>These resume to 1%, which the stored work has passed already. <see cref="OldRunsTests"/> go to the end.</summary>
public sealed class OldFilesTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose()
    {
        SqliteConnection.ClearAllPools();
        scratch.Dispose();
    }

    [Theory]
    [InlineData("expected-finished.json")]
    [InlineData("expected-paused.json")]
    public void A_result_is_read_whole(string file) =>
        OldRelease.AssertWhole(file, ResultJson.Write(ResultJson.Read(File.ReadAllText(OldRelease.PathOf(file)))));

    [Theory]
    [InlineData("journal.db", "finished")]
    [InlineData("journal-snapshot.db", "finished finished2")]
    public async Task A_journal_gives_its_results_whole_and_the_checkpoint_of_its_paused_job(string file, string finished)
    {
        var database = Database.File(OldRelease.Copy(file, scratch));
        using var host = ActorHost.Create(
            NullLoggerFactory.Instance, akka => database.AddJournalTo(akka.AddHocon(LocalSystem.Settings, HoconAddMode.Prepend)));
        await host.StartAsync(Token);
        var listener = Inbox.Create(host.System());
        var registry = host.System().ActorOf(RegistryActor.Props(Settings().Registry, listener.Receiver));
        Assert.Empty(((RunnableJobs)await listener.ReceiveAsync(Eventually.LongestWait)).Jobs);

        foreach (string id in finished.Split(' '))
        {
            var found = await registry.Ask<JobFound>(new GetJob(id, JobPart.Result), Eventually.LongestWait, Token);
            Assert.Equal(JobState.Finished, found.Status.State);
            OldRelease.AssertWhole("expected-finished.json", found.Result!);
        }

        await registry.Ask<JobFound>(new MoveJob("paused", JobState.Running), Eventually.LongestWait, Token);
        var job = Assert.Single(((RunnableJobs)await listener.ReceiveAsync(Eventually.LongestWait)).Jobs);
        await host.StopAsync(Token);

        var coarser = job.Source with { Options = job.Source.Options with { Precision = "1%" } };
        var ended = await LocalRun.RunAsync(new Run("run", coarser.Read, _ => { }) { Checkpoint = job.Checkpoint }, threads: 1);
        OldRelease.AssertResumed(ended.Result, OldRelease.PausedEvents);
    }

    [Fact]
    public async Task A_state_file_resumes()
    {
        string json = await Child.OutputAsync(
            Child.Tool, "run", OldRelease.PathOf("tandem.yaml"), "--seed", "7", "--precision", "1%", "--json",
            "--state", OldRelease.Copy("tandem.state", scratch));

        OldRelease.AssertResumed(ResultJson.Read(json).Result, OldRelease.StateFileEvents);
    }
}
