using System.Data.Common;
using System.Diagnostics;
using Akka.Cluster;
using Microsoft.Extensions.Logging;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Storage;

namespace RestartCluster.Node.Clustering;

/// <summary>
/// Renews the lease on the coordinator that holds it, and claims it on another once it has lapsed. The holder downs any older
/// coordinator, so the singleton, which Akka keeps on the oldest, follows the lease.
/// </summary>
/// <param name="giveUp">Ends this node's membership, for the cause given.</param>
internal sealed class LeaseKeeper(
    Cluster cluster, string clusterId, Lease lease, MembershipTiming timing, ILogger log, Action<string> giveUp)
{
    private readonly PartitionResolver resolver = new(cluster, lease, timing, log);
    private readonly Stopwatch lapsed = new();
    private Stopwatch? sinceOutage;

    private IEnumerable<Member> OlderCoordinators => cluster.State.Members.Where(member =>
        member.CanCoordinate() && member.IsActive() && member.Status != MemberStatus.Leaving
        && Member.AgeOrdering.Compare(member, cluster.SelfMember) < 0);

    public Task RunAsync(CancellationToken token) => Task.WhenAny(KeepAsync(token), resolver.RunAsync(token)).Unwrap();

    private async Task KeepAsync(CancellationToken token)
    {
        for (; ; await Task.Delay(MembershipTiming.Tick, token))
        {
            try
            {
                await (lease.IsHeld ? HoldAsync() : StandByAsync()).WaitAsync(timing.LeaseLapse, token);
            }
            catch (Exception exception) when (exception is DbException or TimeoutException)
            {
                // The singleton reports an outage, and the membership outlasts it.
                sinceOutage = Stopwatch.StartNew();
            }
        }
    }

    private async Task HoldAsync()
    {
        if (!cluster.SelfMember.IsActive())
            await lease.ReleaseAsync();
        else if (await lease.RenewAsync(resolver.OffersLease))
            DownOlderCoordinators();
        else
            giveUp("another coordinator has taken over the lease");
    }

    private async Task StandByAsync()
    {
        var holder = await lease.ReadAsync();
        if (holder.Cluster != clusterId)
            giveUp($"{holder.Address} has founded another cluster on the database");
        else if (IsOwnTurn(holder) && await lease.TryClaimAsync(holder, clusterId, cluster.SelfAddress.HostAndPort()))
            DownOlderCoordinators();
    }

    // After an outage the holder gets the first turn, and otherwise the oldest of the others.
    private bool IsOwnTurn(LeaseHolder holder)
    {
        var turn = timing.LeaseLapse / 2;
        if (!holder.HasLapsed || sinceOutage?.Elapsed < turn || !cluster.SelfMember.IsActive())
        {
            lapsed.Reset();
            return false;
        }

        lapsed.Start();
        return lapsed.Elapsed >= turn * OlderCoordinators.Count(member =>
            member.Address.HostAndPort() != holder.Address && cluster.FailureDetector.IsAvailable(member.Address));
    }

    private void DownOlderCoordinators()
    {
        foreach (var member in OlderCoordinators)
        {
            log.Downed(member.Address.HostAndPort(), "it has let the lease lapse");
            cluster.Down(member.Address);
        }
    }
}
