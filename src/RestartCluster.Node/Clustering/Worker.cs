using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using RestartCluster.Actors.Entities;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>
/// Offers its node's threads to the foreman, and keeps the workshop stocked with the experiments of the running jobs.
/// </summary>
/// <param name="coordinator">The proxy of the singleton.</param>
/// <param name="heard">Told of each answer to an offer.</param>
internal sealed class Worker(Workshop workshop, IActorRef region, IActorRef coordinator, Action<Contact> heard)
    : UntypedActor, IWithTimers
{
    public static readonly TimeSpan Heartbeat = TimeSpan.FromMilliseconds(500);

    /// <summary>After this long a worker's parcels go to others, well before the cluster gives up on its node.</summary>
    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(4);

    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly Queue<(long At, long Events)> samples = [];
    private bool hasRegion;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, Heartbeat);

    protected override void PostStop() => DropAllBut([]);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            // Until its region is registered, the worker's shard would be put on another node.
            case Tick when !hasRegion:
                region.Tell(GetCurrentRegions.Instance);
                break;
            case CurrentRegions current:
                hasRegion |= current.Regions.Contains(cluster.SelfAddress);
                SendOffer();
                break;
            case Tick:
                samples.Enqueue((Stopwatch.GetTimestamp(), workshop.Events));
                if (samples.Count > 6)
                    samples.Dequeue();
                SendOffer();
                break;
            case Install install:
                workshop.Install(install.Run, install.Source.Read);
                SendOffer();
                break;
            case Orders orders:
                DropAllBut(orders.Runs);
                heard(new Contact(Sender, orders.JournalIsUp, Stopwatch.GetTimestamp()));
                break;
        }
    }

    private void SendOffer()
    {
        if (!hasRegion)
            return;
        int threads = cluster.SelfMember.Status is MemberStatus.Up or MemberStatus.WeaklyUp ? workshop.Threads : 0;
        coordinator.Tell(new Offer(WorkerName.Of(cluster.SelfUniqueAddress), threads, workshop.Runs, EventsPerSecond()));
    }

    private double EventsPerSecond()
    {
        var (first, last) = (samples.FirstOrDefault(), samples.LastOrDefault());
        return first == last ? 0 : (last.Events - first.Events) / Stopwatch.GetElapsedTime(first.At, last.At).TotalSeconds;
    }

    private void DropAllBut(ImmutableArray<string> runs)
    {
        foreach (string run in workshop.Runs.Except(runs))
            workshop.Drop(run);
    }

    private sealed record Tick;
}

/// <summary>What a node last heard from the singleton.</summary>
internal sealed record Contact(IActorRef Coordinator, bool JournalIsUp, long At)
{
    public bool IsFresh => Stopwatch.GetElapsedTime(At) < Worker.Silence;
}
