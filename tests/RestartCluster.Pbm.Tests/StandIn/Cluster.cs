// A stand-in for the package Petabridge.Cmd.Cluster: its palette, without commands.
using Akka.Actor;
using Petabridge.Cmd.Host;

namespace Petabridge.Cmd.Cluster;

public sealed class ClusterCommands() : CommandPaletteHandler(new("cluster", []))
{
    public static ClusterCommands Instance { get; } = new();

    public override Props HandlerProps => Props.Empty;
}
