using System.Data.Common;
using System.Diagnostics;
using Akka.Cluster;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>
/// Gets a node into a cluster: asks every node it knows of, joins one that is a member and runs the same build, and otherwise
/// founds a cluster if it is entitled to and the journal's lease has lapsed.
/// </summary>
/// <param name="lease">Null on a node that only works.</param>
internal sealed class ClusterJoiner(Cluster cluster, NodeContext node, Lease? lease, Peers peers, MembershipTiming timing)
{
    private static readonly TimeSpan FirstSeedWait = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LogEvery = TimeSpan.FromSeconds(10);

    private readonly Stopwatch waited = Stopwatch.StartNew();
    private readonly Stopwatch lapsed = new();
    private readonly Stopwatch joining = new();
    private TimeSpan lastLogged;
    private volatile string? otherBuild;

    /// <summary>Of the cluster that the node is in, or is joining.</summary>
    public ClusterName? Name { get; private set; }

    /// <summary>The build of the cluster that answers, if it is not this node's.</summary>
    public string? OtherBuild => otherBuild;

    private string Self => cluster.SelfAddress.HostAndPort();

    /// <returns>False if the cluster does not take it in. It may have downed this actor system, which is then barred.</returns>
    /// <exception cref="NodeRefusedException">The cluster keeps its jobs in another database.</exception>
    /// <exception cref="SettingException">This node's database cannot be used.</exception>
    public async Task<bool> JoinAsync(CancellationToken token)
    {
        while (!cluster.State.Members.Any(member => member.UniqueAddress == cluster.SelfUniqueAddress))
        {
            if (joining.Elapsed > timing.GiveUpAfter)
                return false;
            try
            {
                if (lease is not { IsHeld: true })
                    await TryOnceAsync(token);
            }
            catch (DbException exception)
            {
                if (Database.IsMisconfigured(exception))
                    throw new SettingException("database", $"cannot use {node.Settings.Database}: {exception.Message}");
                otherBuild = null;
                lapsed.Reset();
                LogWaiting($"the database {node.Settings.Database}: {exception.Message}");
            }

            await Task.Delay(MembershipTiming.Tick, token);
        }

        return true;
    }

    private async Task TryOnceAsync(CancellationToken token)
    {
        var holder = lease is null ? null : await lease.OpenAsync();
        if (holder is { HasLapsed: true })
            lapsed.Start();
        else
            lapsed.Reset();
        string[] contacts =
            [.. node.Settings.SeedNodes.Union(peers.Coordinators).Append(holder?.Address).OfType<string>().Except([Self])];
        var answered = new List<string>();
        (string Contact, string Build)? other = null;
        await foreach (var asked in Task.WhenEach(contacts.Select(contact => AskAsync(contact, token))))
        {
            if (await asked is not (var contact, { } welcome))
                continue;
            answered.Add(contact);
            if (welcome.Cluster is null)
                continue;
            if (holder is not null && holder.Journal != welcome.Cluster.Journal)
                throw new NodeRefusedException($"the cluster at {contact} does not keep its jobs in {node.Settings.Database}");
            if (welcome.Version == cluster.Build())
            {
                otherBuild = null;
                await JoinAsync(contact, welcome, token);
                return;
            }

            other = (contact, welcome.Version);
        }

        bool isNews = other is not null && other.Value.Build != otherBuild;
        otherBuild = other?.Build;
        if (holder is not null && MayFound(holder, answered) && await TryFoundAsync(holder))
            return;
        LogWaiting(
            other is var (at, build)
                ? $"a cluster of this version: at {at} the cluster runs version {build} and this node version {cluster.Build()}"
                : $"a member of the cluster to answer at {string.Join(", ", contacts)}",
            atOnce: isNews);
    }

    // A node that is cut off from a member would be downed again, unless it is a coordinator and the member is not.
    private async Task JoinAsync(string contact, Welcome welcome, CancellationToken token)
    {
        string[] needed = [.. welcome.Coordinators.Concat(lease is null ? welcome.Workers : []).Except([Self, contact])];
        var answers = await Task.WhenAll(needed.Select(member =>
            cluster.AskAsync<UnreachableList>(
                member, ReachabilityActor.Name, new ListUnreachable(), timing.ReplyTimeout, token)));
        if (needed.Where((_, i) => answers[i] is null).ToList() is [_, ..] silent)
        {
            LogWaiting($"these members of the cluster to answer: {string.Join(", ", silent)}");
            return;
        }

        Join(welcome.Cluster!, contact);
    }

    private async Task<bool> TryFoundAsync(LeaseHolder holder)
    {
        var name = new ClusterName(Names.Random(), holder.Journal);
        if (!await lease!.TryClaimAsync(holder, name.Id, Self))
            return false;
        Join(name, Self);
        return true;
    }

    private void Join(ClusterName name, string contact)
    {
        Name = name;
        joining.Start();
        cluster.Join(cluster.SelfAddress.Peer(contact));
    }

    // A cluster of another build goes first, since its lease lapses for a moment whenever its coordinator moves. So does an
    // earlier seed node, since seed nodes with databases of their own would each win their own lease.
    private bool MayFound(LeaseHolder holder, List<string> answered)
    {
        var seeds = node.Settings.SeedNodes;
        bool hasWaitedInVain = lapsed.Elapsed > timing.GiveUpAfter;
        if (peers.GivesWay || (otherBuild is not null && !hasWaitedInVain))
            return false;
        if (seeds.IsEmpty || seeds[0] == Self || peers.Coordinators.Count > 0)
            return true;
        bool isEntitled = seeds.Contains(Self) || (holder.Address is not null && node.Settings.DatabaseIsChosen);
        return isEntitled && waited.Elapsed > FirstSeedWait
            && (hasWaitedInVain || !seeds.TakeWhile(seed => seed != Self).Intersect(answered).Any());
    }

    private async Task<(string Contact, Welcome? Welcome)> AskAsync(string contact, CancellationToken token) => (
        contact,
        await cluster.AskAsync<Welcome>(contact, AdmissionActor.Name, new Hello(cluster.Build()), timing.ReplyTimeout, token));

    private void LogWaiting(string about, bool atOnce = false)
    {
        if (!atOnce && waited.Elapsed - lastLogged < LogEvery)
            return;
        lastLogged = waited.Elapsed;
        node.Log.Waiting(about);
    }
}

internal sealed class NodeRefusedException(string cause) : Exception(cause);
