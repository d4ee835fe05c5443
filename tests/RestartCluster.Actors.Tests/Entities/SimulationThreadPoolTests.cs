using System.Collections.Concurrent;
using RestartCluster.Actors.Entities;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Tests.Entities;

public sealed class SimulationThreadPoolTests : IDisposable
{
    private static readonly UnitResult Nothing = new(Outcome.Merge([]), []);

    private readonly SimulationThreadPool pool = new(1);

    public void Dispose() => pool.Dispose();

    [Fact]
    public async Task A_new_run_does_not_wait_for_the_queue_of_an_old_one()
    {
        var order = new ConcurrentQueue<string>();
        using var gate = new ManualResetEventSlim();
        foreach (string run in new[] { "old", "new" })
        {
            pool.Install(run, () => (_, token) =>
            {
                gate.Wait(token);
                order.Enqueue(run);
                return Nothing;
            });
        }

        Task[] answers = [.. Enumerable.Range(0, 20).Select(number => Enqueue("old", number)), Enqueue("new", 0)];
        gate.Set();
        await Task.WhenAll(answers);

        Assert.Contains("new", order.Take(3));
    }

    [Fact]
    public async Task Dropping_a_run_releases_its_running_and_its_queued_units()
    {
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        pool.Install("run", () => (_, token) =>
        {
            started.SetResult();
            token.WaitHandle.WaitOne();
            throw new OperationCanceledException(token);
        });
        Task<IWireMessage?>[] answers = [Enqueue("run", 0), Enqueue("run", 1)];
        await started.Task;

        pool.Drop("run");

        Assert.Equal([null, null, null], await Task.WhenAll([.. answers, Enqueue("run", 2)]));
    }

    private Task<IWireMessage?> Enqueue(string run, int number)
    {
        var answer = new TaskCompletionSource<IWireMessage?>(TaskCreationOptions.RunContinuationsAsynchronously);
        pool.Enqueue(new RunUnit(run, 0, number, "", new WorkUnit(new(PathCut.None), 0, 1, SavedStates.None)), answer.SetResult);
        return answer.Task;
    }
}
