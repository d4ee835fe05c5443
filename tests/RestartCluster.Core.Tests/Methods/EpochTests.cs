using RestartCluster.Core.Estimation;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Methods.Restart;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Tests.Methods;

public class EpochTests
{
    private static readonly Known Question = Known.Queue(24);

    // Each level is 4 times rarer than the one below, so these retrials dwindle.
    private static readonly PlanRequest Poor = new Hints
    {
        Type = RestartMethod.Word,
        Importance = new Variable("q1"),
        Thresholds = [.. Enumerable.Range(1, 11).Select(level => 2.0 * level)],
        Retrials = [2.8],
        Regeneration = ImmutableSortedDictionary<string, double>.Empty,
        Paths = 6000,
    };

    private static readonly PlanRequest Improving = Poor.With(PathSettings.Improve, true);

    [Fact]
    public void Poor_retrials_are_mended_while_the_run_goes_on()
    {
        var (frozen, improved) = (Run(Question.Under(Poor, 0.02)).Result(), Run(Question.Under(Improving, 0.02)).Result());

        Assert.Equal(1, improved.Estimate.Value / Question.Value, 0.04);
        Assert.Equal(4, improved.Levels[6].Retrials);
        Assert.Equal([2.8], improved.Plan!.Retrials!.Value);
        Assert.InRange(improved.Events - improved.PilotEvents, 0, 0.7 * (frozen.Events - frozen.PilotEvents));
    }

    [Theory]
    [InlineData(200)]
    [InlineData(256)]
    [InlineData(300)]
    public void A_run_that_is_resumed_in_any_epoch_has_the_same_digits(int replications)
    {
        var experiment = Question.Under(Improving, 0.04);
        var whole = Run(experiment);

        var resumed = Run(experiment, Run(experiment, until: replications).Checkpoint);

        Assert.NotNull(whole.Checkpoint!.Improved);
        Assert.Equal(whole.Result().Estimate, resumed.Result().Estimate);
        Assert.Equal(
            whole.Result().Estimate, DirectDriver.Run(experiment, 3, token: TestContext.Current.CancellationToken).Estimate);
    }

    private static Estimator Run(Experiment experiment, Checkpoint? from = null, long until = long.MaxValue)
    {
        var (estimator, runner) = (new Estimator(experiment, from), experiment.CreateRunner());
        while (!(estimator.Checkpoint?.Batches.Replications >= until) && estimator.TryNext(out var next))
            estimator.Absorb(next.Id, runner.RunAll(next, TestContext.Current.CancellationToken));
        return estimator;
    }
}
