using Akka.Cluster;
using Microsoft.Extensions.Logging;
using RestartCluster.Actors.Entities;

namespace RestartCluster.Node.Hosting;

/// <summary>What lasts as long as a node's process.</summary>
internal sealed class NodeContext : IDisposable
{
    /// <param name="clusterState">Gives null while the node is in no cluster.</param>
    public NodeContext(NodeSettings settings, Func<ClusterEvent.CurrentClusterState?> clusterState)
    {
        Settings = settings;
        Loggers = NodeLog.CreateFactory(settings);
        Log = Loggers.CreateLogger(NodeLog.Category);
        Pool = new SimulationThreadPool(settings.Threads);
        Metrics = new NodeMetrics(Pool, clusterState);
    }

    public NodeSettings Settings { get; }

    public ILoggerFactory Loggers { get; }

    public ILogger Log { get; }

    public SimulationThreadPool Pool { get; }

    public NodeMetrics Metrics { get; }

    public void Dispose()
    {
        Metrics.Dispose();
        Pool.Dispose();
        Loggers.Dispose();
    }
}
