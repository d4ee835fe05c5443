using System.Diagnostics;
using Akka.Cluster;
using Microsoft.Extensions.Logging;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>
/// Stands in for Akka's split brain resolver. While this node holds the lease and any member is unreachable, it asks all
/// members whom they cannot reach, and downs those whom the <see cref="DowningStrategy"/> keeps choosing.
/// </summary>
internal sealed class PartitionResolver(Cluster cluster, Lease lease, MembershipTiming timing, ILogger log)
{
    private Dictionary<string, long> chosenSince = [];
    private volatile bool offersLease;

    /// <summary>The other side gets the first chance to go on. If it takes none, it is dead or has no database.</summary>
    public bool OffersLease => offersLease;

    public async Task RunAsync(CancellationToken token)
    {
        while (true)
        {
            await Task.Delay(MembershipTiming.Tick / 2, token);
            if (lease.IsHeld && cluster.State.Unreachable.Any(Members.IsActive))
                await ResolveAsync(token);
            else
                (chosenSince, offersLease) = ([], false);
        }
    }

    private async Task ResolveAsync(CancellationToken token)
    {
        long asked = Stopwatch.GetTimestamp();
        var members = cluster.State.Members.Where(Members.IsActive).Order(Member.AgeOrdering).ToList();
        var reports = await Task.WhenAll(members.Select(member => AskAsync(member, token)));

        // If this node stood still meanwhile, the silence was its own.
        if (Stopwatch.GetElapsedTime(asked) > timing.StableAfter)
        {
            chosenSince = [];
            return;
        }

        var chosen = DowningStrategy.Choose(WorkerName.Of(cluster.SelfUniqueAddress), reports);
        chosenSince = chosen.Keys.ToDictionary(name => name, name => chosenSince.GetValueOrDefault(name, asked));
        bool isInMinority = DowningStrategy.IsInMinority(reports);
        if (isInMinority && !offersLease)
            log.OffersLease();
        offersLease = isInMinority;

        var wait = isInMinority ? timing.StableAfter + timing.LeaseLapse : timing.StableAfter;
        foreach (var member in cluster.State.Members.Where(Members.IsActive))
        {
            string name = WorkerName.Of(member.UniqueAddress);
            if (!lease.IsConfirmed || !chosenSince.TryGetValue(name, out long since) || Stopwatch.GetElapsedTime(since) < wait)
                continue;
            string others = string.Join(", ", chosen[name].Select(WorkerName.HostAndPort));
            log.Downed(member.Address.HostAndPort(), $"it is cut off from {others}");
            cluster.Down(member.Address);
        }
    }

    private async Task<MemberReport> AskAsync(Member member, CancellationToken token)
    {
        string name = WorkerName.Of(member.UniqueAddress);
        var answer = await cluster.AskAsync<UnreachableList>(
            member.Address.HostAndPort(), ReachabilityActor.Name, new ListUnreachable(), timing.StableAfter / 2, token);

        // A new process may answer at the address of a dead one.
        return new(
            name, member.CanCoordinate(), member.HasRole(NodeSettings.Worker), answer?.Observer == name ? answer.Members : null);
    }
}
