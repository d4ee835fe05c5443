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
/// <param name="acquaintances">The coordinators that this process has met; they outlast the incarnation.</param>
internal sealed class Incarnation(NodeContext node, Database? database, ConcurrentDictionary<string, bool> acquaintances)
{
    private const string Singleton = "coordinator";

    private readonly Deed? deed = database is null ? null : new Deed(database);
    private Admission admission = null!;
    private volatile Contact? contact;
    private volatile bool isMember;

    /// <summary>True from joining until the actor system has ended.</summary>
    public bool IsMember => isMember;

    public Cluster Cluster { get; private set; } = null!;

    /// <summary>Takes <see cref="Relayed"/> requests.</summary>
    public IActorRef Relay { get; private set; } = null!;

    /// <summary>The singleton, while this node hears from it.</summary>
    public IActorRef? Coordinator => contact is { IsFresh: true } fresh ? fresh.Coordinator : null;

    public string? WhyNotReady =>
        Cluster.SelfMember.Status != MemberStatus.Up ? "joining or leaving the cluster"
        : Coordinator is null ? "the coordinator does not answer"
        : !contact!.JournalIsUp ? "the coordinator cannot reach its database"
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
            await admission.JoinAsync(over.Token);
            isMember = true;
            await KeepDeedAsync(over.Token);
        }
        catch (OperationCanceledException) when (over.IsCancellationRequested)
        {
            if (stop.IsCancellationRequested
                && Cluster.State.Members.Count(member => member.HasRole(NodeSettings.Coordinator)) == 1)
                await WithDeedAsync((deed, name) => deed.ReleaseAsync(name.Id));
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
        admission = new Admission(system, node, deed, [.. acquaintances.Keys]);
        var post = new ClusterPost(system, node.Workshop, NodeSettings.Pace);
        if (deed is not null)
        {
            var singleton = Producer.Props(() => new ClusterCoordinator(node, post, deed, () => admission.Name!));
            var manager = ClusterSingletonManagerSettings.Create(system).WithRole(NodeSettings.Coordinator);
            system.ActorOf(ClusterSingletonManager.Props(singleton, PoisonPill.Instance, manager), Singleton);
        }

        var proxySettings = ClusterSingletonProxySettings.Create(system).WithRole(NodeSettings.Coordinator);
        var proxy = system.ActorOf(ClusterSingletonProxy.Props($"/user/{Singleton}", proxySettings), "coordinator-proxy");
        system.ActorOf(
            Producer.Props(() => new Worker(node.Workshop, post.Aggregators, proxy, heard => contact = heard)), "worker");
        system.ActorOf(Producer.Props(() => new Greeter(() => admission.Name, node.Log)), Greeter.Name);
        system.ActorOf(Producer.Props(() => new Chronicler(node.Log, address => acquaintances[address] = true)), "chronicler");
        Relay = system.ActorOf(Producer.Props(() => new Relay(post)), "relay");
    }

    private async Task KeepDeedAsync(CancellationToken over)
    {
        while (true)
        {
            await WithDeedAsync(async (deed, name) =>
            {
                // Another cluster has taken the journal over, so this one was given up for dead.
                if (Cluster.SelfMember.Status <= MemberStatus.Up
                    && !await deed.RenewAsync(name.Id, Cluster.SelfAddress.HostAndPort()))
                    Cluster.Down(Cluster.SelfAddress);
            }).WaitAsync(over);
            await Task.Delay(Deed.RenewEvery, over);
        }
    }

    private async Task WithDeedAsync(Func<Deed, ClusterName, Task> use)
    {
        try
        {
            if (deed is not null && admission.Name is { } name)
                await use(deed, name);
        }
        catch (DbException)
        {
            // The singleton reports an outage, and the membership outlasts it.
        }
    }
}
