using System.Net;
using System.Net.Sockets;
using Akka.Hosting;
using RestartCluster.Formats.Plugins;
using RestartCluster.Node.Clustering;
using RestartCluster.Node.Control;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Http;

namespace RestartCluster.Node.Startup;

/// <summary>Adds to a node's actor system, as the pbm adapter does.</summary>
internal delegate void NodeExtension(AkkaConfigurationBuilder akka, IControl control, NodeSettings settings);

/// <summary>Runs a node until it is stopped or asked to leave. One that is thrown out of the cluster joins anew.</summary>
internal static class NodeHost
{
    /// <exception cref="SettingException">The database cannot be used.</exception>
    /// <exception cref="NodeRefusedException">The cluster keeps its jobs in another database.</exception>
    /// <exception cref="IOException">A port is taken.</exception>
    public static async Task RunAsync(NodeSettings settings, NodeExtension? extension, CancellationToken stop)
    {
        // SQLite blocks its callers, and the actors share the thread pool with them.
        ThreadPool.SetMinThreads(Math.Max(8, Environment.ProcessorCount), 1);
        foreach (string path in settings.Models)
            ModelCatalog.Install(path);
        RequireFreePort(settings);
        ClusterMembership? latest = null;
        using var node = new NodeContext(settings, () => Current()?.Cluster.State);
        var control = new ClusterControl(Current);
        await using var web = WebServer.Create(
            node, control, () => Volatile.Read(ref latest) is { } one ? one.WhyNotReady : ClusterMembership.Joining);
        await web.StartAsync(CancellationToken.None);
        string url = web.Urls.Single();
        node.Log.Starting(Product.Build, settings.Self, settings.Threads, url);

        var peers = new Peers(settings.SeedNodes);
        for (var database = settings.Database; ;)
        {
            try
            {
                Volatile.Write(ref latest, new ClusterMembership(node, database, peers));
                if (await latest.RunAsync(akka => extension?.Invoke(akka, control, settings), stop))
                    break;
                node.Log.Rejoining();
            }
            catch (NodeRefusedException other) when (!settings.RolesAreChosen)
            {
                node.Log.OnlyWorks(other.Message);
                database = null;
            }
        }

        node.Log.Left();
        await web.StopAsync(CancellationToken.None);

        ClusterMembership? Current() => Volatile.Read(ref latest) is { IsMember: true } member ? member : null;
    }

    // Akka would print a page of stack traces.
    private static void RequireFreePort(NodeSettings settings)
    {
        try
        {
            var address = IPAddress.TryParse(settings.Bind, out var given) ? given : Dns.GetHostAddresses(settings.Bind)[0];
            using var listener = new TcpListener(address, settings.Self.Port);
            listener.Start();
        }
        catch (SocketException error)
        {
            throw new IOException(
                $"cannot listen for other nodes at {settings.Bind}:{settings.Self.Port}: {error.Message}", error);
        }
    }
}
