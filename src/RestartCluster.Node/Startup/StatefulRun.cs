using Akka.Actor;
using Akka.Hosting;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using RestartCluster.Actors.Coordination;
using RestartCluster.Actors.Local;
using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Startup;

/// <summary>A local run that keeps its progress in a SQLite file, through the same registry as a cluster.</summary>
internal static class StatefulRun
{
    /// <summary>Goes on from what the file holds, if anything, under this source's stop rule.</summary>
    /// <param name="located">What the source reads as.</param>
    /// <exception cref="InputException">The file is in use, is no state file, or holds another experiment.</exception>
    public static async Task<Result> RunAsync(
        string file, ExperimentSource source, LocatedExperiment located, int threads, Action<Result>? progress,
        CancellationToken interrupt)
    {
        using var claim = Claim(file);
        var database = await OpenAsync(file);
        using var host = ActorHost.Create(
            NullLoggerFactory.Instance, akka => database.AddJournalTo(akka.AddHocon(LocalSystem.Settings, HoconAddMode.Prepend)));
        await host.StartAsync(CancellationToken.None);
        try
        {
            using var journal = new StateJournal(host.System(), file);
            var job = await journal.ReopenAsync(Job.Of(IdOf(source), source));
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt, journal.Lost);
            var pilotAnswers = new PilotAnswers(job.PilotAnswers);
            var run = new Run("run", () => located.Experiment, Report)
            {
                Checkpoint = job.Checkpoint,
                PilotAnswers = pilotAnswers,
                Interrupt = stop.Token,
            };
            var (_, result, checkpoint) = await LocalRun.RunAsync(run, threads);
            Save(result, checkpoint);
            return await journal.TryAsync(new MoveJob(job.Id, JobState.Paused)) is JobFound
                ? result
                : result with { Warnings = result.Warnings.Add($"'{file}' could not be written, and lacks the latest progress") };

            void Report(RunReport report)
            {
                var progressed = (RunProgressed)report;
                Save(progressed.Result, progressed.Checkpoint);
                progress?.Invoke(progressed.Result);
            }

            void Save(Result result, Checkpoint? checkpoint) => journal.Registry.Tell(
                JobProgressed.Of(job, NamedResult.Of(located, result), checkpoint, pilotAnswers.Kept), ActorRefs.NoSender);
        }
        finally
        {
            await host.StopAsync(CancellationToken.None);
            SqliteConnection.ClearAllPools();
        }
    }

    // The properties of one model can share a file.
    private static string IdOf(ExperimentSource source) => source.Options.Property ?? "run";

    // The system releases the lock when the process ends, however it ends.
    private static FileStream Claim(string file)
    {
        try
        {
            return new FileStream(
                $"{file}.lock", FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            string cause = File.Exists($"{file}.lock") ? "another run is using it" : exception.Message;
            throw new InputException(new(file), $"cannot keep the state here: {cause}");
        }
    }

    private static async Task<Database> OpenAsync(string file)
    {
        var database = Database.File(file);
        try
        {
            await database.RunAsync("select count(*) from sqlite_master");
            return database;
        }
        catch (SqliteException exception)
        {
            throw new InputException(new(file), $"cannot keep the state here: {exception.Message}");
        }
    }
}
