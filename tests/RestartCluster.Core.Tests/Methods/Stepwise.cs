using RestartCluster.Core.Experiments;
using RestartCluster.Core.Methods;
using RestartCluster.Core.Results;
using RestartCluster.Core.Work;

namespace RestartCluster.Core.Tests.Methods;

/// <summary>Ends a run by a count, where a user would set a time limit.</summary>
internal static class Stepwise
{
    public static Result After(Experiment experiment, long replications)
    {
        var (estimation, runner) = (new Estimator(experiment), new UnitRunner(experiment));
        while (!(estimation.Checkpoint?.Batches.Replications >= replications) && estimation.TryNext(out var next))
            estimation.Absorb(next.Id, runner.RunTree(next.Unit, TestContext.Current.CancellationToken));
        return estimation.Result(estimation.IsFinished ? StopCause.None : StopCause.TimeLimit);
    }
}
