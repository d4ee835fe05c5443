// A stand-in for the package Petabridge.Cmd.Host. It opens no port: a test finds the palettes in the actor system.
using Akka.Actor;
using Akka.Hosting;

namespace Petabridge.Cmd.Host;

public sealed class PetabridgeCmdOptions
{
    public string Host { get; set; } = "0.0.0.0";

    public int Port { get; set; } = 9110;
}

public sealed class PetabridgeCmd : IExtension
{
    internal PetabridgeCmdOptions Options { get; init; } = new();

    internal Dictionary<string, CommandPaletteHandler> Handlers { get; } = [];

    public void RegisterCommandPalette(CommandPaletteHandler handler) => Handlers.Add(handler.Palette.ModuleName, handler);
}

public static class PetabridgeCmdHosting
{
    public static AkkaConfigurationBuilder AddPetabridgeCmd(
        this AkkaConfigurationBuilder akka, PetabridgeCmdOptions options, Action<PetabridgeCmd> configure) =>
        akka.WithActors((system, _) => configure((PetabridgeCmd)system.RegisterExtension(new Provider(options))));

    private sealed class Provider(PetabridgeCmdOptions options) : ExtensionIdProvider<PetabridgeCmd>
    {
        public override PetabridgeCmd CreateExtension(ExtendedActorSystem system) => new() { Options = options };
    }
}

public abstract class CommandPaletteHandler(CommandPalette palette)
{
    /// <summary>Of the actor that is started for each connection.</summary>
    public abstract Props HandlerProps { get; }

    internal CommandPalette Palette => palette;
}

public abstract class CommandHandlerActor(CommandPalette palette) : ReceiveActor
{
    protected void Process(string name, Action<Command> handler)
    {
        var defined = palette.Commands.Single(command => command.Name == name);
        Receive(handler, command => command.Name == defined.Name);
    }
}
