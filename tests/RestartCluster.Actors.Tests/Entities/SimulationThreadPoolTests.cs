using System.Collections.Concurrent;
using RestartCluster.Actors.Entities;

namespace RestartCluster.Actors.Tests.Entities;

public sealed class SimulationThreadPoolTests : IDisposable
{
    private readonly SimulationThreadPool pool = new(1);

    public void Dispose() => pool.Dispose();

    [Fact]
    public async Task A_new_run_does_not_wait_for_the_queue_of_an_old_one()
    {
        var order = new ConcurrentQueue<string>();
        using var gate = new ManualResetEventSlim();
        string[] runs = [.. Enumerable.Repeat("old", 20), "new"];
        Array.ForEach(runs, run => pool.Install(run, () => Samples.Tandem()));

        Task[] answers = [.. runs.Select((run, number) => Enqueue(run, number, token =>
        {
            gate.Wait(token);
            order.Enqueue(run);
        }))];
        gate.Set();
        await Task.WhenAll(answers);

        Assert.Contains("new", order.Take(3));
    }

    [Fact]
    public async Task Dropping_a_run_releases_its_running_and_its_queued_units()
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        pool.Install("run", () => Samples.Tandem());
        Task<object>[] answers = [Enqueue("run", 0, Wait), Enqueue("run", 1, Wait)];
        await started.Task;

        pool.Drop("run");

        Assert.All(await Task.WhenAll([.. answers, Enqueue("run", 2, Wait)]), answer => Assert.IsType<Abandoned>(answer));

        void Wait(CancellationToken token)
        {
            started.SetResult();
            token.WaitHandle.WaitOne();
            throw new OperationCanceledException(token);
        }
    }

    private Task<object> Enqueue(string run, int number, Action<CancellationToken> work)
    {
        var answer = new TaskCompletionSource<object>(TaskCreationOptions.RunContinuationsAsynchronously);
        pool.Enqueue(run, (0, number), Work, answer.SetResult);
        return answer.Task;

        object Work(InstalledRun installed)
        {
            work(installed.Dropped.Token);
            return run;
        }
    }
}
