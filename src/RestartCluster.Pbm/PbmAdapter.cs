using Akka.Actor;
using Akka.Hosting;
using Petabridge.Cmd;
using Petabridge.Cmd.Cluster;
using Petabridge.Cmd.Cluster.Sharding;
using Petabridge.Cmd.Host;
using RestartCluster.Node.Control;
using RestartCluster.Node.Hosting;

namespace RestartCluster.Pbm;

/// <summary>Offers <see cref="Palette"/> through Petabridge.Cmd. All parsing and all replies are the palette's.</summary>
internal static class PbmAdapter
{
    // Petabridge.Cmd has no authentication, so it listens on loopback whatever the node's other addresses are.
    public static void AddTo(AkkaConfigurationBuilder akka, IControl control, NodeSettings settings) =>
        akka.AddPetabridgeCmd(new PetabridgeCmdOptions { Host = "127.0.0.1", Port = settings.PbmPort }, cmd =>
        {
            cmd.RegisterCommandPalette(ClusterCommands.Instance);
            cmd.RegisterCommandPalette(ClusterShardingCommands.Instance);
            cmd.RegisterCommandPalette(new Handler(control));
        });

    private static CommandPalette Describe() => new(Palette.Name, JobCommands.All.Select(Describe).ToList());

    private static CommandDefinition Describe(JobCommand command) => Palette.Switches(command)
        .Aggregate(
            new CommandDefinitionBuilder().WithName(command.Name).WithDescription(command.Description),
            (builder, one) => builder.WithArgument(argument => argument.WithName(one.Name).WithDescription(one.Description)
                .WithSwitch(one.Flag).IsMandatory(one.IsMandatory).AllowMultiple(one.Repeats)))
        .Build();

    private sealed class Handler(IControl control) : CommandPaletteHandler(Describe())
    {
        public override Props HandlerProps => Props.Create(() => new SessionActor(control));
    }

    /// <summary>One for each connection, so a watch ends when its client goes.</summary>
    private sealed class SessionActor : CommandHandlerActor, IDisposable
    {
        private readonly CancellationTokenSource closed = new();

        public SessionActor(IControl control) : base(Describe())
        {
            foreach (var command in JobCommands.All)
                Process(command.Name, given => { _ = RunAsync(command, given, control, Sender); });
        }

        public void Dispose() => closed.Dispose();

        protected override void PostStop()
        {
            closed.Cancel();
            base.PostStop();
        }

        private async Task RunAsync(JobCommand command, Command given, IControl control, IActorRef client)
        {
            var call =
                new JobCall(control, text => client.Tell(new CommandResponse(text, false), ActorRefs.NoSender), closed.Token);
            string? error;
            try
            {
                error = await Palette.RunAsync(command, given.Arguments.Select(pair => (pair.Item1, pair.Item2)), call);
            }
            catch (Exception exception)
            {
                // The client waits until it has a last reply.
                error = $"restartsim itself has failed: {exception}";
            }

            client.Tell(error is null ? CommandResponse.Empty : (object)new ErroredCommandResponse(error), ActorRefs.NoSender);
        }
    }
}
