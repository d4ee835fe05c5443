using RestartCluster.Actors;
using RestartCluster.Formats.Experiments;

namespace RestartCluster.Node.Wire;

/// <summary>
/// Sent to a node's admission actor before joining. This and <see cref="Welcome"/> must stay readable in every version.
/// </summary>
internal sealed record Hello(string Version) : IWireMessage;

/// <param name="Cluster">Null while the node is no member of one.</param>
internal sealed record Welcome(string Version, ClusterName? Cluster) : IWireMessage
{
    /// <summary>The addresses of the reachable members that can coordinate.</summary>
    public ImmutableArray<string> Coordinators { get; init; } = [];

    /// <summary>Those of the other reachable members.</summary>
    public ImmutableArray<string> Workers { get; init; } = [];
}

/// <param name="Id">Drawn by the node that founded the cluster.</param>
/// <param name="Journal">The identity of its database.</param>
internal sealed record ClusterName(string Id, string Journal);

internal sealed record ListUnreachable : IWireMessage;

/// <summary>The members that one node's own failure detector has given up on. All are named as workers are.</summary>
internal sealed record UnreachableList(string Observer, ImmutableArray<string> Members) : IWireMessage;

/// <summary>Every node's heartbeat to the job supervisor.</summary>
/// <param name="Runs">Those whose experiments it holds.</param>
internal sealed record Heartbeat(string Worker, int Threads, ImmutableArray<string> Runs, double EventsPerSecond) : IWireMessage
{
    /// <summary>The builds of its C# models.</summary>
    public ImmutableArray<string> Models { get; init; } = [];
}

/// <summary>The answer to a <see cref="Heartbeat"/>.</summary>
/// <param name="Runs">The worker drops all others.</param>
internal sealed record HeartbeatReply(ImmutableArray<string> Runs, bool JournalIsUp) : IWireMessage;

internal sealed record Install(string Run, ExperimentSource Source) : IWireMessage;

internal sealed record ListWorkers : IWireMessage;

internal sealed record WorkerList(ImmutableArray<Heartbeat> Heartbeats) : IWireMessage;

/// <summary>A piece of a message that is too large for one frame.</summary>
/// <param name="Recipient">An actor's path; empty if the message is for an entity.</param>
internal sealed record Chunk(string Transfer, int Index, int Count, string Recipient, string Manifest, ReadOnlyMemory<byte> Bytes)
    : IWireMessage;
