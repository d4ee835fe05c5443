using Akka.Actor;
using Akka.Cluster;
using Microsoft.Extensions.Logging;
using RestartCluster.Node.Hosting;

namespace RestartCluster.Node.Clustering;

/// <summary>Logs the comings and goings of members, and Akka's errors in a line each.</summary>
/// <param name="met">Told of each member that could admit this node again, should it be removed.</param>
internal sealed class ClusterListenerActor(ILogger log, Action<string> met) : UntypedActor
{
    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(Akka.Event.Error));
        Cluster.Get(Context.System).Subscribe(
            Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.IReachabilityEvent));
    }

    protected override void OnReceive(object message)
    {
        // Remoting reports every closed connection as an error, and what that means shows in the membership.
        if (message is Akka.Event.Error error && !$"{error.Message}".StartsWith("Disassociated", StringComparison.Ordinal))
            log.AkkaError($"{error.Message}".Split('\n')[0].Trim(), error.Cause?.GetBaseException().Message.Split('\n')[0]);
        var (member, status) = message switch
        {
            ClusterEvent.MemberUp up => (up.Member, "up"),
            ClusterEvent.MemberRemoved removed => (removed.Member, "gone"),
            ClusterEvent.UnreachableMember lost => (lost.Member, "unreachable"),
            ClusterEvent.ReachableMember found => (found.Member, "reachable again"),
            _ => default,
        };
        if (member is null)
            return;
        string address = member.Address.HostAndPort();
        log.MemberChanged(address, status);
        if (member.HasRole(NodeSettings.Coordinator))
            met(address);
    }
}
