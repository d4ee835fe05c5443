using System.Collections.Concurrent;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;

namespace RestartCluster.Benchmarks.Ceiling;

/// <summary>An endless job whose units are each answered with what one real unit of the same kind gave.</summary>
internal sealed class Workload
{
    private readonly ConcurrentDictionary<(Stage?, long, bool, int), Lazy<Outcome>> recorded = [];
    private readonly UnitRunner runner;

    public Workload(Experiment experiment)
    {
        // The pilots run for real. A long job spends nearly all its time on replications of the largest size.
        var plan = DirectDriver.Run(experiment).Plan!;
        var largest = plan.With(PathSettings.Paths, plan.Get(PathSettings.MostPaths));
        Experiment = experiment with { Request = largest, Stop = new(Precision: 1e-9) };
        runner = Experiment.CreateRunner();
    }

    public Experiment Experiment { get; }

    public Outcome Answer(WorkUnit unit)
    {
        var kind = (unit.Stage, unit.Roots, unit.CountsLevels, (int)Math.Log2(1 + unit.Saved.Trials));
        var outcome = recorded.GetOrAdd(kind, _ => new(() => runner.RunTree(unit, CancellationToken.None))).Value;

        // Replications that were all alike would meet any precision.
        double noise = 0.5 + ((unit.Key % 1024) / 1024.0);
        return outcome with { Tally = outcome.Tally.Times(noise) with { Base = outcome.Tally.Base } };
    }
}
