using RestartCluster.Core.Estimation;

namespace RestartCluster.Benchmarks;

/// <summary>A run on one thread, timed by processor time so that other work on the machine matters little.</summary>
/// <param name="PilotSeconds">Until the plan was chosen, compiling included.</param>
/// <param name="Nanoseconds">For each event, once the run was warm.</param>
internal sealed record Measurement(Result Result, double PilotSeconds, double Nanoseconds)
{
    public static double Now => Environment.CpuUsage.TotalTime.TotalSeconds;

    /// <summary>Events times precision squared: what the method costs, whatever the speed of the kernel.</summary>
    public double EventWork => (Result.Events - Result.PilotEvents) * Math.Pow(Result.Estimate.Precision ?? double.NaN, 2);

    /// <summary>Seconds times precision squared. A precision h takes this over h² seconds.</summary>
    public double Work => EventWork * Nanoseconds / 1e9;

    /// <param name="seconds">How long to run after the pilots.</param>
    public static Measurement Of(Experiment experiment, double seconds)
    {
        var (estimator, runner, start) = (new Estimator(experiment), experiment.CreateRunner(), Now);
        RunWhile(() => estimator.Checkpoint is null);
        double planned = Now;
        RunWhile(() => Now < planned + (seconds / 4));
        var (warm, events) = (Now, estimator.Checkpoint!.Total.Events);
        RunWhile(() => Now < planned + seconds || estimator.Checkpoint.Total.Events == events);
        double nanoseconds = 1e9 * (Now - warm) / (estimator.Checkpoint.Total.Events - events);
        return new(estimator.Result(), planned - start, nanoseconds);

        void RunWhile(Func<bool> condition)
        {
            while (condition() && estimator.TryNext(out var next))
                estimator.Absorb(next.Id, runner.RunAll(next, CancellationToken.None));
        }
    }
}
