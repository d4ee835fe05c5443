using System.Diagnostics;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Estimation;

/// <summary>Drives an estimation on plain threads, without actors. It gives the same digits as they do.</summary>
internal static class DirectDriver
{
    private static readonly TimeSpan ProgressGap = TimeSpan.FromMilliseconds(250);

    /// <param name="token">Ends the run early, with the result so far.</param>
    public static Result Run(
        Experiment experiment, int threads = 1, IProgress<Result>? progress = null, CancellationToken token = default)
    {
        var clock = Stopwatch.StartNew();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(token);
        if (experiment.Stop.TimeLimit is { TotalDays: < 49 } limit)
            stop.CancelAfter(limit);
        var estimator = new Estimator(experiment, null, stop.Token);
        var runner = experiment.CreateRunner();
        var running = new List<(WorkRequestId Id, Task<Outcome> Outcome)>();
        var scheduler = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, threads).ConcurrentScheduler;
        var cause = StopCause.None;
        try
        {
            for (var reported = TimeSpan.Zero; !estimator.IsFinished;)
            {
                // Some units wait their turn, so that no thread idles while this one wakes.
                while (running.Count < (2 * threads) - 1 && estimator.TryNext(out var next))
                    running.Add((next.Id, Start(() => runner.RunAll(next, stop.Token))));
                Task[] outcomes = [.. running.Select(run => run.Outcome)];
                if (Task.WaitAny(outcomes, (int)ProgressGap.TotalMilliseconds, stop.Token) is >= 0 and var done)
                {
                    estimator.Absorb(running[done].Id, running[done].Outcome.GetAwaiter().GetResult());
                    running.RemoveAt(done);
                }

                if (progress is null || clock.Elapsed < reported + ProgressGap)
                    continue;
                reported = clock.Elapsed;
                progress.Report(estimator.Result() with { WallSeconds = reported.TotalSeconds });
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            cause = token.IsCancellationRequested ? StopCause.Interrupted : StopCause.TimeLimit;
        }
        finally
        {
            stop.Cancel();
        }

        return estimator.Result(cause) with { WallSeconds = clock.Elapsed.TotalSeconds };

        Task<Outcome> Start(Func<Outcome> work) =>
            threads > 1 ? Task.Factory.StartNew(work, default, TaskCreationOptions.None, scheduler) : Task.FromResult(work());
    }
}
