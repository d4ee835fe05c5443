using RestartCluster.Actors.Local;
using RestartCluster.Core.Estimation;

namespace RestartCluster.Actors.Tests;

public class LocalRunTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public Task Any_number_of_threads_gives_the_digits_of_the_direct_driver() => AssertSameDigits(Samples.Tandem());

    [Fact]
    public Task So_it_does_when_every_retrial_subtree_is_an_actor() => AssertSameDigits(Samples.WithBudget(events: 1, paths: 1));

    [Fact]
    public async Task The_time_limit_ends_a_run_with_the_result_so_far()
    {
        var result = await LocalRun.RunAsync(Samples.Tandem(stop: "{precision: 1e-7, time-limit: 0.3s}"), 1, null, Token);

        Assert.False(result.Converged);
        Assert.True(result.WallSeconds >= 0.25);
        Assert.Contains(result.Warnings, warning => warning.Contains("time limit"));
    }

    [Fact]
    public async Task An_interrupt_returns_at_least_what_was_last_reported()
    {
        using var interrupt = new CancellationTokenSource();
        Result? reported = null;

        var result = await LocalRun.RunAsync(Samples.Tandem(stop: "{precision: 1e-7}"), 1, StopAtFirstEstimate, interrupt.Token);

        Assert.False(result.Converged);
        Assert.True(result.Replications >= reported!.Replications);
        Assert.NotNull(result.Estimate.Precision);

        void StopAtFirstEstimate(Result soFar)
        {
            if ((reported = soFar).Estimate.Precision is not null)
                interrupt.Cancel();
        }
    }

    [Fact]
    public async Task A_run_that_is_interrupted_before_it_starts_still_returns() =>
        Assert.False((await LocalRun.RunAsync(Samples.Tandem(), 1, null, new CancellationToken(canceled: true))).Converged);

    private static async Task AssertSameDigits(Experiment experiment)
    {
        var expected = DirectDriver.Run(experiment, token: Token);
        Assert.True(expected.Converged);
        foreach (int threads in new[] { 1, 2, 7 })
            Assert.Equal(expected.Digits(), (await LocalRun.RunAsync(experiment, threads, null, Token)).Digits());
    }
}
