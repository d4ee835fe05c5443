using Akka.Actor;
using Akka.Cluster;
using Akka.Persistence;
using RestartCluster.Actors;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>
/// The cluster singleton, with the registry and the job supervisor under it. While the database is out there is no registry: jobs
/// stand still, requests are turned away for now, and it keeps trying.
/// </summary>
internal sealed class ClusterCoordinatorActor(NodeContext node, ITransport transport, Lease lease) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(15);
    private static readonly Refusal NoJournal = new(RefusalKind.Unavailable, "the coordinator cannot reach its database yet");

    private readonly IActorRef supervisor =
        Context.ActorOf(ActorProps.Create(() => new JobSupervisorActor(node, transport)), "job-supervisor");
    private Epoch? current;
    private bool hasRecovered;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        node.Log.Coordinating();
        Self.Tell(new Open());
    }

    // The registry stops and is opened again. A supervisor that fails takes the registry along, to learn the jobs anew.
    protected override SupervisorStrategy SupervisorStrategy() =>
        new OneForOneStrategy(_ => Sender.Equals(supervisor) ? Directive.Escalate : Directive.Stop);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Open:
                lease.NextEpochAsync().PipeTo(Self, success: epoch => new Opened(epoch), failure: _ => new Opened(null));
                break;
            case Opened { Epoch: { } epoch } when current is null:
                StartRegistry(epoch);
                break;
            case Opened when current is null:
                Timers.StartSingleTimer(nameof(Open), new Open(), MembershipTiming.Tick);
                break;
            case RunnableJobs when Sender.Equals(current?.Registry):
                if (!hasRecovered)
                    node.Log.JournalOpen(node.Settings.Database!);
                hasRecovered = true;
                supervisor.Forward(message);
                break;
            case Terminated stopped when stopped.ActorRef.Equals(current?.Registry):
                (current, hasRecovered) = (null, false);
                node.Log.JournalLost(node.Settings.Database!);
                supervisor.Tell(new JournalLost());
                Timers.StartSingleTimer(nameof(Open), new Open(), RetryAfter);
                break;

            // A journal plug-in that fails to start stays stopped, and only a new actor system has a new one.
            case PluginStopped:
                var membership = Cluster.Get(Context.System);
                membership.Down(membership.SelfAddress);
                break;
            case IJobRequest request when hasRecovered:
                _ = AskRegistryAsync(request, current!, Sender);
                break;
            case IJobRequest:
                Sender.Tell(NoJournal);
                break;
            case Heartbeat or ListWorkers:
                supervisor.Forward(message);
                break;
        }
    }

    private void StartRegistry(long epoch)
    {
        var registry = RegistryActor.Props(node.Settings.Registry, Self, node.Metrics.NoteWrite);
        current = new Epoch(epoch, Context.Watch(Context.ActorOf(registry, $"registry-{epoch}")));
        var persistence = Persistence.Instance.Apply(Context.System);
        foreach (var plugin in new[] { persistence.JournalFor(""), persistence.SnapshotStoreFor("") })
        {
            Context.Unwatch(plugin);
            Context.WatchWith(plugin, new PluginStopped());
        }
    }

    // A node that was frozen may wake with a registry that has a successor. It must not acknowledge anything.
    private async Task AskRegistryAsync(IJobRequest request, Epoch epoch, IActorRef sender)
    {
        IWireMessage reply = NoJournal;
        try
        {
            var answer = await epoch.Registry.Ask<IWireMessage>(request, LongestWait).ConfigureAwait(false);
            if (request is not IJobCommand || await lease.IsCurrentAsync(epoch.Number).ConfigureAwait(false))
                reply = answer;
            else
                epoch.Registry.Tell(PoisonPill.Instance, ActorRefs.NoSender);
        }
        finally
        {
            transport.Send(sender, reply, supervisor);
        }
    }

    private sealed record Epoch(long Number, IActorRef Registry);

    private sealed record Open;

    private sealed record Opened(long? Epoch);

    private sealed record PluginStopped;
}
