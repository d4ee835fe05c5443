using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Akka.Actor;
using RestartCluster.Actors.Coordination;
using RestartCluster.Actors.Entities;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Validation;

namespace RestartCluster.Actors.Local;

/// <summary>Runs an experiment in this process, through the same actors as a cluster.</summary>
internal static class LocalRun
{
    /// <param name="progress">Gets the result so far, a few times a second.</param>
    /// <param name="interrupt">Ends the run with the result so far.</param>
    /// <exception cref="InvalidExperimentException">Simulation found an error in the experiment.</exception>
    /// <exception cref="RunFailedException">A unit kept failing.</exception>
    public static async Task<Result> RunAsync(
        Experiment experiment, int threads, Action<Result>? progress = null, CancellationToken interrupt = default)
    {
        var run = new Run("run", () => experiment, report => progress?.Invoke(((RunProgressed)report).Result))
        {
            Interrupt = interrupt,
        };
        return (await RunAsync(run, threads)).Result;
    }

    /// <summary>Passes only <see cref="RunProgressed"/> to the run's <see cref="Run.Report"/>.</summary>
    public static async Task<RunEnded> RunAsync(Run run, int threads)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(threads);
        var (starting, timing) = (Stopwatch.StartNew(), new WorkTiming());
        using var pool = new SimulationThreadPool(threads);
        pool.Install(run.Name, run.Read);
        var system = LocalSystem.Create();
        try
        {
            var transport = new LocalTransport(system, pool, timing);
            var workers = new UseWorkers(ImmutableDictionary<string, int>.Empty.Add("this process", threads));
            return await CoordinateAsync(system, run with { Spent = run.Spent + starting.Elapsed }, transport, timing, workers);
        }
        finally
        {
            // The result need not wait for the actors to stop.
            _ = system.Terminate();
        }
    }

    public static async Task<RunEnded> CoordinateAsync(
        ActorSystem system, Run run, ITransport transport, WorkTiming timing, UseWorkers workers)
    {
        var last = new TaskCompletionSource<RunReport>(TaskCreationOptions.RunContinuationsAsynchronously);
        system.ActorOf(RunCoordinatorActor.Props(run with { Report = Report }, transport, timing)).Tell(workers);
        if (await last.Task is RunFailed failed)
            ExceptionDispatchInfo.Throw(failed.Cause);
        return (RunEnded)await last.Task;

        void Report(RunReport report)
        {
            if (report is RunProgressed)
                run.Report(report);
            else
                last.TrySetResult(report);
        }
    }
}
