using Akka.Actor;
using Akka.Cluster;
using Microsoft.Extensions.Logging;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>Tells a node that is about to join what it would be joining.</summary>
internal sealed class AdmissionActor(Func<ClusterName?> name, ILogger log) : UntypedActor
{
    // Nodes of every version ask at this path.
    public const string Name = "greeter";

    private readonly Cluster cluster = Cluster.Get(Context.System);

    protected override void OnReceive(object message)
    {
        string version = cluster.Settings.AppVersion.Version;
        if (message is Hello hello && hello.Version != version)
            log.OtherVersion(Sender.Path.Address.HostAndPort(), hello.Version, version);
        Sender.Tell(new Welcome(version, cluster.SelfMember.Status == MemberStatus.Up ? name() : null));
    }
}
