using System.Diagnostics;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Exact;
using RestartCluster.Core.Methods.Particles;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;

namespace RestartCluster.Benchmarks.Coverage;

/// <summary>A random model, solved exactly and then simulated as if it were too large to list.</summary>
internal sealed record CheckedRun(int Seed, RandomModel Model, double Truth, Result Result)
{
    /// <summary>
    /// A run that has not converged after so many events is stopped. A count gives the same table on any machine.
    /// </summary>
    private const long MostEvents = 2_000_000_000;

    /// <summary>An event under a tilt, of a particle or on the general path takes about so many times longer.</summary>
    private const int CostlyEvent = 16;

    /// <summary>The same for an event of a fault tree.</summary>
    private const int TreeEvent = 256;

    public bool Covers => Result.Estimate.Low <= Truth && Truth <= Result.Estimate.High;

    /// <summary>The error, in half-widths of the interval.</summary>
    public double Miss => 2 * Math.Abs(Result.Estimate.Value - Truth) / (Result.Estimate.High - Result.Estimate.Low);

    /// <param name="method">Models that it does not suit are passed over.</param>
    public static CheckedRun Of(int seed, string method = PlanRequest.Auto, CancellationToken token = default)
    {
        for (int attempt = 0; ; attempt++)
        {
            var model = RandomModel.Of(seed, attempt);
            var experiment = model.Read() with { Seed = (ulong)seed };

            var suited = Catalog.Standard.Suited(experiment.Model.Compile(), experiment.Measure, PathCut.None);
            if (method != PlanRequest.Auto && suited.All(other => other.Name != method))
                continue;
            // An event that turns out impossible, certain or beyond the solver tests nothing.
            if ((model.Truth ?? Solve(model, token)) is { } truth and not (0 or 1 or double.PositiveInfinity))
                return new(seed, model, truth, Simulate(experiment with { Request = new(method) }, token));
        }
    }

    private static double? Solve(RandomModel model, CancellationToken token)
    {
        var experiment = (model with { Text = model.Equivalent ?? model.Text }).Read();
        var exact = DirectDriver.Run(experiment with { Request = new(ExactMethod.Word), Stop = new(1e-3) }, token: token);
        return exact.Converged ? exact.Estimate.Value : null;
    }

    private static Result Simulate(Experiment experiment, CancellationToken token)
    {
        experiment = experiment with { Catalog = Catalog.WithoutListing };
        var (estimator, runner, clock) =
            (new Estimator(experiment, null, token), experiment.CreateRunner(), Stopwatch.StartNew());
        bool isGeneral = experiment.Model.Compile() is GeneralModel;
        for (long events = 0; events < MostEvents && estimator.TryNext(out var next);)
        {
            if (experiment.Model is FaultTreeModel && next.Unit.Roots > MostEvents / TreeEvent)
                break;
            var outcome = runner.RunAll(next, token);
            bool isCostly = isGeneral || next.Unit.Plan is { ChangesRates: true } or ParticlePlan;
            events += outcome.Tally.Events * (experiment.Model is FaultTreeModel ? TreeEvent : isCostly ? CostlyEvent : 1);
            estimator.Absorb(next.Id, outcome);
        }

        var result = estimator.Result(estimator.IsFinished ? StopCause.None : StopCause.Interrupted);
        return result with { WallSeconds = clock.Elapsed.TotalSeconds };
    }
}
