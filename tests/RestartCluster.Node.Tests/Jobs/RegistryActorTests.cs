using Akka.Actor;
using Akka.Hosting;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using RestartCluster.Actors.Local;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Jobs;

public sealed class RegistryActorTests : IDisposable
{
    private readonly Scratch scratch = new();

    private Database Database => Database.File(scratch["jobs.db"]);

    public void Dispose()
    {
        SqliteConnection.ClearAllPools();
        scratch.Dispose();
    }

    [Fact]
    public async Task The_journal_stays_bounded_and_recovers_everything()
    {
        await WithRegistryAsync(async ask =>
        {
            await ask(new SubmitJob(Job.Of("a", Tandem())));
            for (int i = 0; i < 45; i++)
                await ask(new MoveJob("a", i % 2 == 0 ? JobState.Paused : JobState.Running));
            await Eventually.Get(() => RowsAsync("journal"), rows => rows <= 11);
            await Eventually.Get(() => RowsAsync("snapshot"), rows => rows == 1);
        });

        await WithRegistryAsync(async ask =>
        {
            var found = (JobFound)await ask(new GetJob("a", JobPart.Source));
            Assert.Equal((JobState.Paused, Tandem().ToJson()), (found.Status.State, found.Source!.ToJson()));
        });
    }

    /// <summary>The fixture is a node's database: a snapshot, and events after it.</summary>
    [Fact]
    public async Task A_journal_of_version_1_is_read()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "journal-1.db"), scratch["jobs.db"]);

        await WithRegistryAsync(async ask =>
        {
            var jobs = ((JobList)await ask(new ListJobs())).Jobs;
            var result = ResultJson.Read(((JobFound)await ask(new GetJob("done", JobPart.Result))).Result!).Result;
            Assert.Equal([("done", JobState.Finished), ("held", JobState.Paused)], jobs.Select(job => (job.Id, job.State)));
            Assert.True(result.Converged);
            Assert.Equal(Math.Pow(3, -12), result.Estimate.Value, 0.2 * Math.Pow(3, -12));
        });
    }

    private async Task<long> RowsAsync(string table) => (long)(await Database.RunAsync($"select count(*) from {table}"))![0];

    private async Task WithRegistryAsync(Func<Func<IJobRequest, Task<object>>, Task> use)
    {
        using var host = ActorHost.Create(
            NullLoggerFactory.Instance, akka => Database.AddJournalTo(akka.AddHocon(LocalSystem.Settings, HoconAddMode.Prepend)));
        await host.StartAsync(Token);
        var registry = host.System().ActorOf(RegistryActor.Props(Settings("snapshot-every=10").Registry, ActorRefs.Nobody));
        await use(request => registry.Ask(request, Eventually.LongestWait, Token));
        await host.StopAsync(Token);
    }
}
