using System.Diagnostics;
using RestartCluster.Actors;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;
using RestartCluster.Node;
using RestartCluster.Node.Control;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Jobs;

namespace RestartCluster.Studies.Scaling;

/// <summary>Runs one job at a time on exactly the number of workers that was asked for.</summary>
internal sealed class ClusterJobRunner(IScalableCluster cluster, CancellationToken interrupt)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(400);

    // A cloud may have to start machines and pull the image first.
    private static readonly TimeSpan ResizeTime = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan CancelTime = TimeSpan.FromSeconds(3);

    private NodeStatus[] workers = [];

    public int Threads => workers.Sum(worker => worker.Threads ?? 0);

    public static async Task RequireIdleAsync(IControl control, CancellationToken token)
    {
        if ((await control.ListAsync(token)).FirstOrDefault(job => job.State is JobState.Running) is { } other)
            throw new RunFailedException($"job '{other.Id}' is running and would share the workers; pause it first");
    }

    public async Task ResizeAsync(int size)
    {
        await cluster.ResizeAsync(size, interrupt);
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(Poll, interrupt))
        {
            Check();
            string obstacle;
            try
            {
                workers = await WorkersAsync();
                if (workers.Length == size && workers.All(IsReady))
                    return;
                obstacle = $"the cluster has {workers.Length}, of which {workers.Count(IsReady)} are ready";
            }
            catch (ControlException refusal) when (refusal.Kind == RefusalKind.Unavailable)
            {
                obstacle = refusal.Message;
            }

            if (waited.Elapsed > ResizeTime)
                throw new RunFailedException($"gave up waiting for {size} workers: {obstacle}");
        }
    }

    public async Task<NamedResult> RunAsync(ExperimentSource source)
    {
        var (control, id) = (cluster.Control, $"scale-{Names.Random()}");
        await RequireIdleAsync(control, interrupt);
        try
        {
            var job = await control.SubmitAsync(id, source, interrupt);
            for (; !job.State.IsOver(); job = await control.StatusAsync(id, interrupt))
            {
                await Task.Delay(Poll, interrupt);
                Check();
            }
        }
        catch (Exception)
        {
            await AbandonAsync(id);
            throw;
        }

        return (await WorkersAsync()).Select(Address).SequenceEqual(workers.Select(Address))
            ? ResultJson.Read(await control.ResultAsync(id, interrupt))
            : throw new RunFailedException("workers joined or left during a run, which spoils its time; is an autoscaler on?");
    }

    private static bool IsReady(NodeStatus node) => node is { Status: "up", Reachable: true, Threads: > 0 };

    private static string Address(NodeStatus node) => node.Address;

    // Ctrl-C also reaches local nodes, and their exit is then no fault.
    private void Check()
    {
        interrupt.ThrowIfCancellationRequested();
        cluster.Check();
    }

    private async Task<NodeStatus[]> WorkersAsync() =>
        [.. (await cluster.Control.ClusterAsync(interrupt)).Nodes.Where(node => node.Roles.Contains(NodeSettings.Worker))];

    private async Task AbandonAsync(string id)
    {
        using var timeout = new CancellationTokenSource(CancelTime);
        try
        {
            await cluster.Control.ChangeAsync(id, JobChange.Cancel, timeout.Token);
        }
        catch (Exception error) when (error is ControlException or OperationCanceledException)
        {
            // The error that led here is the one to report.
        }
    }
}
