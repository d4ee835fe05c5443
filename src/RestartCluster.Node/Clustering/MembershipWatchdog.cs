using Akka.Cluster;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>
/// Notices that a node has no coordinator and will get none in this cluster, be it dead, gone or beyond a partition.
/// </summary>
/// <param name="hearsCoordinator">Whether the singleton answers this node's heartbeats.</param>
internal sealed class MembershipWatchdog(
    Cluster cluster, string clusterId, Peers peers, MembershipTiming timing, Func<bool> hearsCoordinator)
{
    /// <returns>Why the node has to join anew.</returns>
    public async Task<string> RunAsync(CancellationToken token)
    {
        // Counted in ticks, so that a node which wakes from a freeze gives the others time to answer.
        for (var silent = TimeSpan.Zero; silent < timing.GiveUpAfter;)
        {
            var tick = Task.Delay(MembershipTiming.Tick, token);
            var coordinators = cluster.State.Members.Where(member => member.CanCoordinate() && member.IsActive()).ToList();
            if (peers.GivesWay)
                return "a seed node of the first release wants to found a cluster";
            if (coordinators.Count == 0 && cluster.SelfMember.Status is not (MemberStatus.Leaving or MemberStatus.Exiting))
                return "the last coordinator has left";
            silent = hearsCoordinator() ? TimeSpan.Zero : silent + MembershipTiming.Tick;
            if (silent > TimeSpan.Zero
                && (await Task.WhenAll(coordinators.Select(one => HasMovedOnAsync(one, token)))).Contains(true))
                return "a coordinator has come back in another cluster";
            await tick;
        }

        return "no coordinator answers";
    }

    private async Task<bool> HasMovedOnAsync(Member coordinator, CancellationToken token)
    {
        var welcome = await cluster.AskAsync<Welcome>(
            coordinator.Address.HostAndPort(), AdmissionActor.Name, new Hello(cluster.Build()), MembershipTiming.Tick, token);
        return welcome?.Cluster is { } name && name.Id != clusterId;
    }
}
