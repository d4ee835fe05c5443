using System.Data.Common;
using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>
/// Gets a node into a cluster: greets every node it knows of, joins one that is a member, and otherwise founds a cluster
/// if it is entitled to and the journal's deed has lapsed.
/// </summary>
/// <param name="deed">Null on a node that only works.</param>
/// <param name="acquaintances">The members of the cluster that this process was in before, if any.</param>
internal sealed class Admission(ActorSystem system, NodeContext node, Deed? deed, IReadOnlyCollection<string> acquaintances)
{
    private static readonly TimeSpan Round = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan GreetingTime = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ComplainEvery = TimeSpan.FromSeconds(10);

    private readonly Cluster cluster = Cluster.Get(system);
    private readonly Stopwatch waited = Stopwatch.StartNew();
    private TimeSpan complained;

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
                Complain($"the database {node.Settings.Database}: {exception.Message}");
            }

            await Task.Delay(Round, token);
        }
    }

    private async Task TryOnceAsync(CancellationToken token)
    {
        var owner = deed is null ? null : await deed.ReadAsync();
        string[] contacts =
            [.. node.Settings.SeedNodes.Union(acquaintances).Append(owner?.Address).OfType<string>().Except([Self])];
        var answered = new List<string>();
        await foreach (var greeting in Task.WhenEach(contacts.Select(contact => GreetAsync(contact, token))))
        {
            if (await greeting is not (var contact, { } welcome))
                continue;
            if (welcome.Cluster is not null)
            {
                Join(contact, welcome, owner);
                return;
            }

            answered.Add(contact);
        }

        var name = new ClusterName(Names.Random(), owner?.Journal ?? "");
        if (owner is not null && MayFound(owner, answered) && await deed!.TryClaimAsync(name.Id, Self))
        {
            Name = name;
            cluster.Join(cluster.SelfAddress);
            return;
        }

        Complain($"a member of the cluster to answer at {string.Join(", ", contacts)}");
    }

    private void Join(string contact, Welcome welcome, Owner? owner)
    {
        if (welcome.Version != Version)
        {
            throw new NodeRefusedException(
                $"cannot join {contact}: the cluster runs version {welcome.Version} and this node version {Version}. " +
                "All nodes must run the same version, or results would depend on where a unit ran.");
        }

        if (owner is not null && owner.Journal != welcome.Cluster!.Journal)
            throw new OtherJournalException($"the cluster at {contact} does not keep its jobs in {node.Settings.Database}");
        Name = welcome.Cluster;
        cluster.Join(cluster.SelfAddress.Peer(contact));
    }

    // Seed nodes with databases of their own would each win their own deed, so among them the earliest goes first.
    private bool MayFound(Owner owner, List<string> answered)
    {
        var seeds = node.Settings.SeedNodes;
        if (seeds.IsEmpty || seeds[0] == Self || acquaintances.Count > 0)
            return true;
        bool hasStanding = seeds.Contains(Self) || (owner.Address is not null && node.Settings.DatabaseIsChosen);
        return hasStanding && waited.Elapsed > HeadStart && !seeds.TakeWhile(seed => seed != Self).Intersect(answered).Any();
    }

    private async Task<(string Contact, Welcome? Welcome)> GreetAsync(string contact, CancellationToken token)
    {
        var greeter = system.ActorSelection(new RootActorPath(cluster.SelfAddress.Peer(contact)) / "user" / Greeter.Name);
        try
        {
            return (contact, await greeter.Ask<Welcome>(new Hello(Version), GreetingTime, token));
        }
        catch (AskTimeoutException)
        {
            return (contact, null);
        }
    }

    private void Complain(string about)
    {
        if (waited.Elapsed - complained < ComplainEvery)
            return;
        complained = waited.Elapsed;
        node.Log.Waiting(about);
    }
}

internal class NodeRefusedException(string cause) : Exception(cause);

internal sealed class OtherJournalException(string cause) : NodeRefusedException(cause);
