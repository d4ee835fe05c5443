using Akka.Actor;
using Akka.Cluster;
using RestartCluster.Node.Hosting;

namespace RestartCluster.Node.Clustering;

internal static class Members
{
    /// <summary>Only nodes with the same one join each other.</summary>
    public static string Build(this Cluster cluster) => $"{cluster.Settings.AppVersion.Version}+{Product.SourceHash}";

    public static bool CanCoordinate(this Member member) => member.HasRole(NodeSettings.Coordinator);

    /// <summary>Neither exiting nor downed, so the cluster still waits for it to see each change.</summary>
    public static bool IsActive(this Member member) =>
        member.Status is MemberStatus.Joining or MemberStatus.WeaklyUp or MemberStatus.Up or MemberStatus.Leaving;

    /// <summary>Asks a top-level actor of another node, which need not be a member.</summary>
    /// <returns>Null if no answer comes in time.</returns>
    public static async Task<T?> AskAsync<T>(
        this Cluster cluster, string node, string actor, object question, TimeSpan timeout, CancellationToken token)
        where T : class
    {
        var peer = cluster.System.ActorSelection(new RootActorPath(cluster.SelfAddress.Peer(node)) / "user" / actor);
        try
        {
            return await peer.Ask<T>(question, timeout, token);
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }
}
