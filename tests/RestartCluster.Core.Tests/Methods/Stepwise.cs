using RestartCluster.Core.Estimation;

namespace RestartCluster.Core.Tests.Methods;

/// <summary>Ends a run by a count, where a user would set a time limit.</summary>
internal static class Stepwise
{
    public static Result After(Experiment experiment, long replications)
    {
        var (estimator, runner) = (new Estimator(experiment), experiment.CreateRunner());
        while (!(estimator.Checkpoint?.Batches.Replications >= replications) && estimator.TryNext(out var next))
            estimator.Absorb(next.Id, runner.RunAll(next, TestContext.Current.CancellationToken));
        return estimator.Result(estimator.IsFinished ? StopCause.None : StopCause.TimeLimit);
    }
}
