using Akka.Actor;
using CsCheck;
using RestartCluster.Actors.Coordination;
using RestartCluster.Actors.Entities;
using RestartCluster.Actors.Local;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Validation;

namespace RestartCluster.Actors.Tests;

public sealed class FaultToleranceTests : IDisposable
{
    private static readonly WorkTiming ShortTimeouts =
        new() { Tick = TimeSpan.FromMilliseconds(20), Repeat = TimeSpan.FromMilliseconds(20), Alone = TimeSpan.Zero };

    private readonly ActorSystem system = LocalSystem.Create("akka.scheduler.tick-duration = 10ms");

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => system.Dispose();

    [Theory]
    [InlineData("plain")]
    [InlineData("children")]
    [InlineData("stages")]
    public async Task Lost_late_repeated_and_reordered_messages_never_change_the_result(string work)
    {
        var experiment = work switch
        {
            "children" => Samples.WithBudget(events: 100, paths: 16),
            "stages" => Samples.InStages(),
            _ => Samples.Tandem(5, stop: "{precision: 20%}"),
        };
        string expected = DirectDriver.Run(experiment, token: Token).Digits();
        var rates = Gen.Select(
            Gen.Int, Gen.Double[0.02, 0.15], Gen.Double[0, 0.4], Gen.Double[0, 0.5], (a, b, c, d) => new FaultRates(a, b, c, d));
        var random = new PCG(1, 1998);

        await Task.WhenAll(
            Enumerable.Range(0, 8).Select(_ => rates.Generate(random, null, out Size _)).ToList().Select(async sample =>
        {
            UnreliableTransport? transport = null;
            var result = await RunAsync(
                experiment, (_, _) => { }, reliable => transport ??= new UnreliableTransport(reliable, sample));
            Assert.True(expected == result.Digits(), $"{sample} changed the result");
            Assert.True(transport!.Dropped > 0);
        }));
    }

    [Fact]
    public async Task A_unit_that_fails_once_is_run_again()
    {
        var experiment = Samples.WithBudget(events: 1000, paths: 16);
        int calls = 0;

        var result = await RunAsync(experiment, (_, _) =>
        {
            if (Interlocked.Increment(ref calls) == 5)
                throw new InsufficientMemoryException();
        });

        Assert.Equal(DirectDriver.Run(experiment, token: Token).Digits(), result.Digits());
    }

    [Fact]
    public async Task A_unit_that_keeps_failing_fails_the_run_with_the_cause()
    {
        var failure = await Assert.ThrowsAsync<RunFailedException>(
            () => RunAsync(Samples.Tandem(), (_, _) => throw new InvalidOperationException("the valve is stuck")));

        Assert.Contains("failed 3 times", failure.Message);
        Assert.Contains("the valve is stuck", failure.Message);
    }

    [Fact]
    public async Task An_error_of_the_model_keeps_its_place()
    {
        var error = await Assert.ThrowsAsync<InvalidExperimentException>(
            () => RunAsync(Samples.Tandem(), (_, _) => throw new InvalidExperimentException("model/x", "a rate is negative")));

        Assert.Equal(("model/x", "a rate is negative"), (error.Place, error.Message));
    }

    // Both workers' entities live in the one region, so a work batch that is late is raced for as on a cluster.
    private async Task<Result> RunAsync(
        Experiment experiment, Action<WorkUnit, CancellationToken> before, Func<ITransport, ITransport>? wrap = null)
    {
        using var pool = new SimulationThreadPool(2);
        pool.Install("run", () => new WatchedRunner(experiment.CreateRunner(), before));
        var transport = new LocalTransport(system, pool, ShortTimeouts, wrap);
        var workers = new UseWorkers(ImmutableDictionary<string, int>.Empty.Add("a", 4).Add("b", 4));
        var run = new Run("run", () => experiment, _ => { }) { Interrupt = Token };
        return (await LocalRun.CoordinateAsync(system, run, wrap?.Invoke(transport) ?? transport, ShortTimeouts, workers)).Result;
    }
}
