using Akka.Actor;
using Akka.Cluster;
using Microsoft.Extensions.Logging;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>Tells a node that is about to join what it would be joining.</summary>
/// <param name="name">Gives null while there is nothing to join through this node.</param>
internal sealed class AdmissionActor(Func<ClusterName?> name, Peers peers, ILogger log) : UntypedActor
{
    // Nodes of every version ask at this path.
    public const string Name = "greeter";

    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly HashSet<(string, string)> refused = [];

    protected override void OnReceive(object message)
    {
        var (hello, from, build) = ((Hello)message, Sender.Path.Address.HostAndPort(), cluster.Build());
        peers.Heard(hello, from);
        if (peers.GivesWay)
            return;
        var welcome = new Welcome(build, name());
        if (welcome.Cluster is not null && hello.Version != build && refused.Add((from, hello.Version)))
            log.OtherVersion(from, hello.Version, build);
        var reachable = cluster.State.Members.Except(cluster.State.Unreachable).Where(Members.IsActive)
            .ToLookup(Members.CanCoordinate, member => member.Address.HostAndPort());
        Sender.Tell(welcome with { Coordinators = [.. reachable[true]], Workers = [.. reachable[false]] });
    }
}
