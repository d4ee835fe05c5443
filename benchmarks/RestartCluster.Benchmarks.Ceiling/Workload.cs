using System.Diagnostics;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;
using RestartCluster.Node.Hosting;

namespace RestartCluster.Benchmarks.Ceiling;

/// <summary>
/// An endless job whose replications each give what one real one gave. A thread waits for its events, and for the time that the
/// real one took between its units to gather and deal the entrance states.
/// </summary>
internal sealed class Workload : IUnitRunner
{
    private const int Recordings = 3;

    [ThreadStatic]
    private static double secondsOwed;

    private readonly Outcome outcome;

    public Workload(Experiment experiment, double secondsPerEvent)
    {
        // The pilots run for real. A long job spends nearly all its time on replications of the largest size.
        var plan = DirectDriver.Run(experiment).Plan!;
        var largest = plan.With(PathSettings.Paths, plan.Get(PathSettings.MostPaths)).With(PathSettings.Audit, false);
        (Experiment, SecondsPerEvent) = (experiment with { Request = largest, Stop = new(Precision: 1e-9) }, secondsPerEvent);
        (outcome, double dealing) = Enumerable.Range(0, Recordings).Select(_ => Record()).MinBy(recording => recording.Dealing);
        Seconds = dealing + (outcome.Tally.Events * secondsPerEvent);
        if (Seconds > NodeSettings.Timing.Alone.TotalSeconds)
            throw new InvalidOperationException($"A replication of {Seconds} s would not keep to one thread, as it does here.");
    }

    public Experiment Experiment { get; }

    public double SecondsPerEvent { get; }

    /// <summary>Of one replication.</summary>
    public double Seconds { get; }

    public IUnitSource Begin(WorkRequest request) => new UnitTree(request.Unit);

    // A sleep lasts whole milliseconds and then some, so each thread carries the difference over to its next replication.
    public UnitResult Run(WorkUnit unit, CancellationToken token)
    {
        long start = Stopwatch.GetTimestamp();
        if ((secondsOwed += Seconds) >= 1e-3)
            Thread.Sleep(TimeSpan.FromSeconds(secondsOwed));
        secondsOwed = Math.Max(-0.01, secondsOwed - Stopwatch.GetElapsedTime(start).TotalSeconds);

        // Replications that were all alike would meet any precision.
        double noise = 0.5 + ((unit.Key % 1024) / 1024.0);
        return new(outcome with { Tally = outcome.Tally.Times(noise) with { Base = outcome.Tally.Base } }, []);
    }

    private (Outcome Outcome, double Dealing) Record()
    {
        new Estimator(Experiment).TryNext(out var first);
        var (runner, dealing) = (Experiment.CreateRunner(), Stopwatch.StartNew());
        var units = runner.Begin(first);
        while (units.TryNext(out var unit))
        {
            dealing.Stop();
            var result = runner.Run(unit, CancellationToken.None);
            dealing.Start();
            units.Absorb(unit.Key, result);
        }

        return (units.Total!, dealing.Elapsed.TotalSeconds);
    }
}
