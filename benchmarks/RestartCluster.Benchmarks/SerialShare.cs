using RestartCluster.Core.Estimation;
using RestartCluster.Core.Plans;

namespace RestartCluster.Benchmarks;

/// <summary>The processor seconds of a job on one thread, and those that no number of workers can share.</summary>
/// <param name="Deciding">In the estimate aggregator: planning, fitting, solving and folding.</param>
/// <param name="Waiting">The longest request of each pilot round, and the longest replication.</param>
internal sealed record SerialShare(string Method, double Total, double Deciding, double Waiting)
{
    public double Share => (Deciding + Waiting) / Total;

    public static SerialShare Of(Experiment experiment)
    {
        double start = Measurement.Now, working = 0;
        var (estimator, runner) = (new Estimator(experiment), experiment.CreateRunner());
        Dictionary<int, double> longest = [];
        while (estimator.TryNext(out var next))
        {
            double before = Measurement.Now;
            var outcome = runner.RunAll(next, CancellationToken.None);
            var (took, round) = (Measurement.Now - before, next.Id.IsPilot ? next.Id.Round : (int)WorkRequestId.Pilot);
            (working, longest[round]) = (working + took, Math.Max(took, longest.GetValueOrDefault(round)));
            estimator.Absorb(next.Id, outcome);
        }

        double total = Measurement.Now - start;
        return new(estimator.Result().Method, total, total - working, longest.Values.Sum());
    }
}
