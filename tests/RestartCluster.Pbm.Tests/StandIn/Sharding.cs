// A stand-in for the package Petabridge.Cmd.Cluster.Sharding: its palette, without commands.
using Akka.Actor;
using Petabridge.Cmd.Host;

namespace Petabridge.Cmd.Cluster.Sharding;

public sealed class ClusterShardingCommands() : CommandPaletteHandler(new("cluster-sharding", []))
{
    public static ClusterShardingCommands Instance { get; } = new();

    public override Props HandlerProps => Props.Empty;
}
