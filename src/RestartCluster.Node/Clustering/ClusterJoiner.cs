using System.Data.Common;
using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>
/// Gets a node into a cluster: asks every node it knows of, joins one that is a member, and otherwise founds a cluster
/// if it is entitled to and the journal's lease has lapsed.
/// </summary>
/// <param name="lease">Null on a node that only works.</param>
/// <param name="knownPeers">The members of the cluster that this process was in before, if any.</param>
internal sealed class ClusterJoiner(ActorSystem system, NodeContext node, Lease? lease, IReadOnlyCollection<string> knownPeers)
{
    private static readonly TimeSpan Round = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ReplyTimeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan FirstSeedWait = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LogEvery = TimeSpan.FromSeconds(10);

    private readonly Cluster cluster = Cluster.Get(system);
    private readonly Stopwatch waited = Stopwatch.StartNew();
    private TimeSpan lastLogged;

    /// <summary>Of the cluster that the node is in, or is joining.</summary>
    public ClusterName? Name { get; private set; }

    private string Self => cluster.SelfAddress.HostAndPort();

    private string Version => cluster.Settings.AppVersion.Version;

    /// <exception cref="NodeRefusedException">The cluster runs another version.</exception>
    /// <exception cref="OtherJournalException">It keeps its jobs in another database.</exception>
    /// <exception cref="SettingException">This node's database cannot be used.</exception>
    public async Task JoinAsync(CancellationToken token)
    {
        while (!cluster.State.Members.Any(member => member.UniqueAddress == cluster.SelfUniqueAddress))
        {
            try
            {
                await TryOnceAsync(token);
            }
            catch (DbException exception)
            {
                if (Database.IsMisconfigured(exception))
                    throw new SettingException("database", $"cannot use {node.Settings.Database}: {exception.Message}");
                LogWaiting($"the database {node.Settings.Database}: {exception.Message}");
            }

            await Task.Delay(Round, token);
        }
    }

    private async Task TryOnceAsync(CancellationToken token)
    {
        var holder = lease is null ? null : await lease.ReadAsync();
        string[] contacts =
            [.. node.Settings.SeedNodes.Union(knownPeers).Append(holder?.Address).OfType<string>().Except([Self])];
        var answered = new List<string>();
        await foreach (var asked in Task.WhenEach(contacts.Select(contact => AskAsync(contact, token))))
        {
            if (await asked is not (var contact, { } welcome))
                continue;
            if (welcome.Cluster is not null)
            {
                Join(contact, welcome, holder);
                return;
            }

            answered.Add(contact);
        }

        var name = new ClusterName(Names.Random(), holder?.Journal ?? "");
        if (holder is not null && MayFound(holder, answered) && await lease!.TryClaimAsync(name.Id, Self))
        {
            Name = name;
            cluster.Join(cluster.SelfAddress);
            return;
        }

        LogWaiting($"a member of the cluster to answer at {string.Join(", ", contacts)}");
    }

    private void Join(string contact, Welcome welcome, LeaseHolder? holder)
    {
        if (welcome.Version != Version)
        {
            throw new NodeRefusedException(
                $"cannot join {contact}: the cluster runs version {welcome.Version} and this node version {Version}. " +
                "All nodes must run the same version, or results would depend on where a unit ran.");
        }

        if (holder is not null && holder.Journal != welcome.Cluster!.Journal)
            throw new OtherJournalException($"the cluster at {contact} does not keep its jobs in {node.Settings.Database}");
        Name = welcome.Cluster;
        cluster.Join(cluster.SelfAddress.Peer(contact));
    }

    // Seed nodes with databases of their own would each win their own lease, so among them the earliest goes first.
    private bool MayFound(LeaseHolder holder, List<string> answered)
    {
        var seeds = node.Settings.SeedNodes;
        if (seeds.IsEmpty || seeds[0] == Self || knownPeers.Count > 0)
            return true;
        bool isEntitled = seeds.Contains(Self) || (holder.Address is not null && node.Settings.DatabaseIsChosen);
        return isEntitled && waited.Elapsed > FirstSeedWait && !seeds.TakeWhile(seed => seed != Self).Intersect(answered).Any();
    }

    private async Task<(string Contact, Welcome? Welcome)> AskAsync(string contact, CancellationToken token)
    {
        var peer = system.ActorSelection(new RootActorPath(cluster.SelfAddress.Peer(contact)) / "user" / AdmissionActor.Name);
        try
        {
            return (contact, await peer.Ask<Welcome>(new Hello(Version), ReplyTimeout, token));
        }
        catch (AskTimeoutException)
        {
            return (contact, null);
        }
    }

    private void LogWaiting(string about)
    {
        if (waited.Elapsed - lastLogged < LogEvery)
            return;
        lastLogged = waited.Elapsed;
        node.Log.Waiting(about);
    }
}

internal class NodeRefusedException(string cause) : Exception(cause);

internal sealed class OtherJournalException(string cause) : NodeRefusedException(cause);
