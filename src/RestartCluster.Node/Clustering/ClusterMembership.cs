using System.Data.Common;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Hosting;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Hosting;
using Akka.Remote.Hosting;
using RestartCluster.Actors;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>One membership of a node, from joining to leaving. Akka never readmits an actor system that it has removed.</summary>
/// <param name="database">Null to work only.</param>
internal sealed class ClusterMembership(NodeContext node, Database? database, Peers peers)
{
    public const string Joining = "joining the cluster";

    private const string Singleton = "coordinator";

    private readonly MembershipTiming timing = new(node.Settings.Hocon);
    private Lease? lease;
    private volatile ClusterJoiner? joiner;
    private volatile ReceivedReply? lastReply;
    private volatile bool isMember;
    private bool hasGivenUp;
    private IActorRef? warmUp;

    /// <summary>True from joining until the actor system has ended.</summary>
    public bool IsMember => isMember;

    public Cluster Cluster { get; private set; } = null!;

    /// <summary>Takes <see cref="SendRequest"/> requests.</summary>
    public IActorRef RequestSender { get; private set; } = null!;

    /// <summary>The singleton, while this node hears from it.</summary>
    public IActorRef? Coordinator => lastReply is { IsFresh: true } fresh ? fresh.Coordinator : null;

    /// <summary>
    /// A coordinator that stands by for a cluster of another build is ready: a rolling update replaces the next one only then.
    /// </summary>
    public string? WhyNotReady =>
        !isMember ? joiner?.OtherBuild switch
        {
            null => Joining,
            var build => database is null ? $"the cluster runs version {build}" : null,
        }
        : Cluster.SelfMember.Status != MemberStatus.Up ? "joining or leaving the cluster"
        : Coordinator is null ? "the coordinator does not answer"
        : !lastReply!.JournalIsUp ? "the coordinator cannot reach its database"
        : null;

    /// <returns>Whether the node left of its own accord or on request, and was not thrown out.</returns>
    public async Task<bool> RunAsync(Action<AkkaConfigurationBuilder> extend, CancellationToken stop)
    {
        using var host = ActorHost.Create(node.Loggers, akka => extend(Configure(akka)));
        await host.StartAsync(CancellationToken.None);
        var system = host.System();
        using var ended = new CancellationTokenSource();
        using var over = CancellationTokenSource.CreateLinkedTokenSource(stop, ended.Token);
        system.RegisterOnTermination(ended.Cancel);
        var keeping = Task.CompletedTask;
        try
        {
            isMember = await joiner!.JoinAsync(over.Token);
            if (isMember)
            {
                keeping = KeepMembershipAsync(ended.Token);
                await Task.Delay(Timeout.Infinite, over.Token);
            }
        }
        catch (OperationCanceledException) when (over.IsCancellationRequested)
        {
            // The node was stopped, or Akka has ended the actor system.
        }
        finally
        {
            await host.StopAsync(CancellationToken.None);
            await system.WhenTerminated;
            await keeping;
            (isMember, joiner) = (false, null);
            await ReleaseLeaseAsync();
        }

        return stop.IsCancellationRequested
            || CoordinatedShutdown.Get(system).ShutdownReason is CoordinatedShutdown.ClusterLeavingReason;
    }

    private AkkaConfigurationBuilder Configure(AkkaConfigurationBuilder akka)
    {
        var settings = node.Settings;
        string?[] roles = [database is null ? null : NodeSettings.Coordinator, settings.Threads > 0 ? NodeSettings.Worker : null];
        akka.AddHocon(settings.Hocon, HoconAddMode.Append)
            .AddHocon($"akka.cluster.app-version = \"{Product.Version}\"", HoconAddMode.Append)
            .AddHocon(ClusterSharding.DefaultConfig(), HoconAddMode.Append)
            .ConfigureLoggers(loggers => loggers.ClearLoggers().AddLoggerFactory())
            .WithRemoting(
                new RemoteOptions { HostName = settings.Bind, PublicHostName = settings.Self.Host, Port = settings.Self.Port })
            .WithClustering(new ClusterOptions { Roles = [.. roles.OfType<string>()], SplitBrainResolver = null });
        if (settings.Tls is { } tls)
            akka.AddSetup(tls.Setup()).AddHocon("akka.remote.dot-netty.tcp.enable-ssl = true", HoconAddMode.Prepend);
        database?.AddJournalTo(akka);
        return akka.WithActors((system, _) => StartActors(system));
    }

    private void StartActors(ActorSystem system)
    {
        Cluster = Cluster.Get(system);
        lease = database is null ? null : new Lease(database, timing.LeaseLapse);
        joiner = new ClusterJoiner(Cluster, node, lease, peers, timing);
        var transport = new ClusterTransport(system, node.Pool, NodeSettings.Timing);
        if (lease is not null)
        {
            var singleton = ActorProps.Create(() => new ClusterCoordinatorActor(node, transport, lease));
            var manager = ClusterSingletonManagerSettings.Create(system).WithRole(NodeSettings.Coordinator);
            system.ActorOf(ClusterSingletonManager.Props(singleton, PoisonPill.Instance, manager), Singleton);
        }

        var proxySettings = ClusterSingletonProxySettings.Create(system).WithRole(NodeSettings.Coordinator);
        var proxy = system.ActorOf(ClusterSingletonProxy.Props($"/user/{Singleton}", proxySettings), "coordinator-proxy");
        system.ActorOf(ActorProps.Create(() => new WorkerActor(node.Pool, transport.Aggregators, proxy, Heard)), "worker");
        system.ActorOf(ActorProps.Create(() => new AdmissionActor(OpenCluster, peers, node.Log)), AdmissionActor.Name);
        system.ActorOf(ActorProps.Create(() => new ReachabilityActor()), ReachabilityActor.Name);
        system.ActorOf(ActorProps.Create(() => new ClusterListenerActor(node.Log, peers.Met)), "cluster-listener");
        RequestSender = system.ActorOf(ActorProps.Create(() => new RequestSenderActor(transport)), "request-sender");
    }

    private void Heard(ReceivedReply reply)
    {
        lastReply = reply;

        // By now the tables exist and the database is up, so the journal's plug-in is unlikely to fail.
        if (reply.JournalIsUp && lease is { IsHeld: false })
            warmUp ??= Cluster.System.ActorOf(ActorProps.Create(() => new JournalWarmUpActor()), "journal-warm-up");
    }

    // A worker without a coordinator may be the last of a dead cluster.
    private ClusterName? OpenCluster() =>
        Cluster.SelfMember.Status == MemberStatus.Up && (lease is not null || Coordinator is not null) ? joiner?.Name : null;

    /// <summary>Runs until the actor system has ended, so that a node which is leaving still renews the lease.</summary>
    private async Task KeepMembershipAsync(CancellationToken ended)
    {
        string id = joiner!.Name!.Id;
        await Task.WhenAll(
            GuardAsync(async () =>
                GiveUp(await new MembershipWatchdog(Cluster, id, peers, timing, () => Coordinator is not null).RunAsync(ended))),
            lease is null
                ? Task.CompletedTask
                : GuardAsync(() => new LeaseKeeper(Cluster, id, lease, timing, node.Log, GiveUp).RunAsync(ended)));

        // Without either of them a node could stay in a dead cluster for ever.
        async Task GuardAsync(Func<Task> run)
        {
            try
            {
                await run();
            }
            catch (Exception exception)
            {
                if (!ended.IsCancellationRequested)
                    GiveUp(exception.Message);
            }
        }
    }

    private void GiveUp(string cause)
    {
        if (!Cluster.SelfMember.IsActive() || Interlocked.Exchange(ref hasGivenUp, true))
            return;
        node.Log.GivesUp(cause);
        Cluster.Down(Cluster.SelfAddress);
    }

    private async Task ReleaseLeaseAsync()
    {
        try
        {
            await (lease?.ReleaseAsync() ?? Task.CompletedTask).WaitAsync(timing.LeaseLapse);
        }
        catch (Exception exception) when (exception is DbException or TimeoutException)
        {
            // It lapses by itself.
        }
    }
}
