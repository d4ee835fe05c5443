using Akka.Actor;
using Akka.Cluster;
using Microsoft.Extensions.Logging;
using RestartCluster.Node.Hosting;

namespace RestartCluster.Node.Clustering;

/// <summary>Logs the comings and goings of members, and Akka's errors in a line each.</summary>
/// <param name="met">Told of each member that could admit this node again, should it be removed.</param>
internal sealed class ClusterListenerActor(ILogger log, Action<string> met) : UntypedActor
{
    // Remoting reports every lost connection as an error, and what that means shows in the membership.
    private static readonly string[] LostConnection = ["Disassociated", "No response from remote"];

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(Akka.Event.Error));
        Cluster.Get(Context.System).Subscribe(
            Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent), typeof(ClusterEvent.IReachabilityEvent));
    }

    protected override void OnReceive(object message)
    {
        if (message is Akka.Event.Error error && !LostConnection.Any($"{error.Message}".StartsWith))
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
        if (member.CanCoordinate())
            met(address);
    }
}
