using Akka.Actor;
using Akka.Cluster;
using Akka.Serialization;
using RestartCluster.Actors;
using RestartCluster.Actors.Entities;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>Delivers through the shard regions, and in chunks where remoting would drop a message for its size.</summary>
internal sealed class ClusterTransport : ITransport
{
    /// <summary>Leaves room for the envelope in remoting's frame of 128,000 bytes.</summary>
    public const int ChunkBytes = 120_000;

    private readonly ActorSystem system;
    private readonly Address self;
    private readonly string worker;
    private readonly IActorRef subtrees;

    public ClusterTransport(ActorSystem system, SimulationThreadPool pool, WorkTiming timing)
    {
        var cluster = Cluster.Get(system);
        (this.system, self, worker) = (system, cluster.SelfAddress, WorkerName.Of(cluster.SelfUniqueAddress));
        subtrees = WorkerShards.StartRegion(system, "subtrees", SubtreeActor.Props(pool, this, timing));
        Aggregators = WorkerShards.StartRegion(system, "aggregators", BatchAggregatorActor.Props(pool, this, timing));
        system.ActorOf(ActorProps.Create(() => new ChunkAssemblerActor(Region)), ChunkAssemblerActor.Name);
    }

    public IActorRef Aggregators { get; }

    public void Send(IEntityMessage message, IActorRef sender)
    {
        if (message.Worker == worker || !TrySendInChunks(self.Peer(WorkerName.HostAndPort(message.Worker)), "", message, sender))
            Region(message).Tell(message, sender);
    }

    public void Send(IActorRef recipient, IWireMessage message, IActorRef sender)
    {
        var node = recipient.Path.Address;
        if (node.HasLocalScope || !TrySendInChunks(node, Serialization.SerializedActorPath(recipient), message, sender))
            recipient.Tell(message, sender);
    }

    private IActorRef Region(IEntityMessage message) => message is WorkBatch ? Aggregators : subtrees;

    private bool TrySendInChunks(Address node, string recipient, IWireMessage message, IActorRef sender)
    {
        if (WireFormat.Size(message) <= ChunkBytes)
            return false;
        var assembler = system.ActorSelection(new RootActorPath(node) / "user" / ChunkAssemblerActor.Name);
        foreach (var chunk in ChunkAssemblerActor.Split(recipient, message))
            assembler.Tell(chunk, sender);
        return true;
    }
}
