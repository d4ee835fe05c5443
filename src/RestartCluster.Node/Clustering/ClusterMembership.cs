using System.Collections.Concurrent;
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
/// <param name="knownPeers">The coordinators that this process has met; they outlast the membership.</param>
internal sealed class ClusterMembership(NodeContext node, Database? database, ConcurrentDictionary<string, bool> knownPeers)
{
    private const string Singleton = "coordinator";

    private readonly Lease? lease = database is null ? null : new Lease(database);
    private ClusterJoiner joiner = null!;
    private volatile ReceivedReply? lastReply;
    private volatile bool isMember;

    /// <summary>True from joining until the actor system has ended.</summary>
    public bool IsMember => isMember;

    public Cluster Cluster { get; private set; } = null!;

    /// <summary>Takes <see cref="SendRequest"/> requests.</summary>
    public IActorRef RequestSender { get; private set; } = null!;

    /// <summary>The singleton, while this node hears from it.</summary>
    public IActorRef? Coordinator => lastReply is { IsFresh: true } fresh ? fresh.Coordinator : null;

    public string? WhyNotReady =>
        Cluster.SelfMember.Status != MemberStatus.Up ? "joining or leaving the cluster"
        : Coordinator is null ? "the coordinator does not answer"
        : !lastReply!.JournalIsUp ? "the coordinator cannot reach its database"
        : null;

    /// <returns>Whether the node left of its own accord or on request, and was not thrown out.</returns>
    public async Task<bool> RunAsync(Action<AkkaConfigurationBuilder> extend, CancellationToken stop)
    {
        using var host = ActorHost.Create(node.Loggers, akka => extend(Configure(akka)));
        await host.StartAsync(CancellationToken.None);
        var system = host.System();
        using var over = CancellationTokenSource.CreateLinkedTokenSource(stop);
        system.RegisterOnTermination(over.Cancel);
        try
        {
            await joiner.JoinAsync(over.Token);
            isMember = true;
            await RenewLeaseAsync(over.Token);
        }
        catch (OperationCanceledException) when (over.IsCancellationRequested)
        {
            if (stop.IsCancellationRequested
                && Cluster.State.Members.Count(member => member.HasRole(NodeSettings.Coordinator)) == 1)
                await WithLeaseAsync((lease, name) => lease.ReleaseAsync(name.Id));
        }
        finally
        {
            await host.StopAsync(CancellationToken.None);
            await system.WhenTerminated;
            isMember = false;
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
        joiner = new ClusterJoiner(system, node, lease, [.. knownPeers.Keys]);
        var transport = new ClusterTransport(system, node.Pool, NodeSettings.Timing);
        if (lease is not null)
        {
            var singleton = ActorProps.Create(() => new ClusterCoordinatorActor(node, transport, lease, () => joiner.Name!));
            var manager = ClusterSingletonManagerSettings.Create(system).WithRole(NodeSettings.Coordinator);
            system.ActorOf(ClusterSingletonManager.Props(singleton, PoisonPill.Instance, manager), Singleton);
        }

        var proxySettings = ClusterSingletonProxySettings.Create(system).WithRole(NodeSettings.Coordinator);
        var proxy = system.ActorOf(ClusterSingletonProxy.Props($"/user/{Singleton}", proxySettings), "coordinator-proxy");
        system.ActorOf(
            ActorProps.Create(() => new WorkerActor(node.Pool, transport.Aggregators, proxy, got => lastReply = got)), "worker");
        system.ActorOf(ActorProps.Create(() => new AdmissionActor(() => joiner.Name, node.Log)), AdmissionActor.Name);
        system.ActorOf(
            ActorProps.Create(() => new ClusterListenerActor(node.Log, peer => knownPeers[peer] = true)), "cluster-listener");
        RequestSender = system.ActorOf(ActorProps.Create(() => new RequestSenderActor(transport)), "request-sender");
    }

    private async Task RenewLeaseAsync(CancellationToken over)
    {
        while (true)
        {
            await WithLeaseAsync(async (lease, name) =>
            {
                // Another cluster has taken the journal over, so this one was given up for dead.
                if (Cluster.SelfMember.Status <= MemberStatus.Up
                    && !await lease.RenewAsync(name.Id, Cluster.SelfAddress.HostAndPort()))
                    Cluster.Down(Cluster.SelfAddress);
            }).WaitAsync(over);
            await Task.Delay(Lease.RenewEvery, over);
        }
    }

    private async Task WithLeaseAsync(Func<Lease, ClusterName, Task> use)
    {
        try
        {
            if (lease is not null && joiner.Name is { } name)
                await use(lease, name);
        }
        catch (DbException)
        {
            // The singleton reports an outage, and the membership outlasts it.
        }
    }
}
