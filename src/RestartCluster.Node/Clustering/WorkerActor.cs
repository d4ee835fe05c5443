using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using RestartCluster.Actors.Entities;
using RestartCluster.Formats.Plugins;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>
/// Sends its node's heartbeats to the job supervisor, and installs the running jobs' experiments in the thread pool.
/// </summary>
/// <param name="coordinator">The proxy of the singleton.</param>
/// <param name="heard">Told of each answer to a heartbeat.</param>
internal sealed class WorkerActor(SimulationThreadPool pool, IActorRef region, IActorRef coordinator, Action<ReceivedReply> heard)
    : UntypedActor, IWithTimers
{
    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>After this long a worker's work batches go to others, well before the cluster gives up on its node.</summary>
    public static readonly TimeSpan HeartbeatTimeout = TimeSpan.FromSeconds(4);

    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly Queue<(long At, long Events)> samples = [];
    private readonly ImmutableArray<string> models = [.. ModelCatalog.Models.Values];
    private bool hasRegion;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, HeartbeatInterval);

    protected override void PostStop() => DropAllBut([]);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case CurrentRegions current:
                hasRegion |= current.Regions.Contains(cluster.SelfAddress);
                SendHeartbeat();
                break;
            case Tick:
                if (!hasRegion)
                    region.Tell(GetCurrentRegions.Instance);
                samples.Enqueue((Stopwatch.GetTimestamp(), pool.Events));
                if (samples.Count > 6)
                    samples.Dequeue();
                SendHeartbeat();
                break;
            case Install install:
                pool.Install(install.Run, install.Source.Read);
                SendHeartbeat();
                break;
            case HeartbeatReply reply:
                DropAllBut(reply.Runs);
                heard(new ReceivedReply(Sender, reply.JournalIsUp, Stopwatch.GetTimestamp()));
                break;
        }
    }

    private void SendHeartbeat()
    {
        // Until its region is registered, the worker's shard would be put on another node.
        int threads = hasRegion && cluster.SelfMember.Status is MemberStatus.Up or MemberStatus.WeaklyUp ? pool.Threads : 0;
        coordinator.Tell(
            new Heartbeat(WorkerName.Of(cluster.SelfUniqueAddress), threads, pool.Runs, EventsPerSecond()) { Models = models });
    }

    private double EventsPerSecond()
    {
        var (first, last) = (samples.FirstOrDefault(), samples.LastOrDefault());
        return first == last ? 0 : (last.Events - first.Events) / Stopwatch.GetElapsedTime(first.At, last.At).TotalSeconds;
    }

    private void DropAllBut(ImmutableArray<string> runs)
    {
        foreach (string run in pool.Runs.Except(runs))
            pool.Drop(run);
    }

    private sealed record Tick;
}

/// <summary>What a node last heard from the singleton.</summary>
internal sealed record ReceivedReply(IActorRef Coordinator, bool JournalIsUp, long At)
{
    public bool IsFresh => Stopwatch.GetElapsedTime(At) < WorkerActor.HeartbeatTimeout;
}
