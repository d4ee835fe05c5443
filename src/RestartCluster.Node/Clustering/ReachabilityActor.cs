using Akka.Actor;
using Akka.Cluster;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>Tells which members its own node cannot reach. Akka's public state says only that some node cannot.</summary>
internal sealed class ReachabilityActor : UntypedActor
{
    public const string Name = "reachability";

    private readonly Cluster cluster = Cluster.Get(Context.System);

    protected override void OnReceive(object message) => Sender.Tell(new UnreachableList(
        WorkerName.Of(cluster.SelfUniqueAddress),
        [
            .. cluster.State.Unreachable.Where(member => !cluster.FailureDetector.IsAvailable(member.Address))
                .Select(member => WorkerName.Of(member.UniqueAddress)),
        ]));
}
