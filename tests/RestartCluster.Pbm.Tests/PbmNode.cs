using System.Threading.Channels;
using Akka.Actor;
using Akka.Hosting;
using Microsoft.Data.Sqlite;
using Petabridge.Cmd;
using Petabridge.Cmd.Host;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Startup;

namespace RestartCluster.Pbm.Tests;

/// <summary>A one-node cluster with the adapter, and pbm's part as its client.</summary>
public sealed class PbmNode : IAsyncLifetime
{
    /// <summary>Only a test that is going to fail waits this long.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(3);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("restartsim-");
    private readonly CancellationTokenSource stop = new();
    private Task running = Task.CompletedTask;

    public ActorSystem System { get; private set; } = null!;

    public PetabridgeCmd Cmd => System.GetExtension<PetabridgeCmd>();

    public async ValueTask InitializeAsync()
    {
        var options = new Dictionary<string, string>
        {
            ["port"] = "0",
            ["http"] = "127.0.0.1:0",
            ["pbm-port"] = "9111",
            ["database"] = Path.Combine(folder.FullName, "jobs.db"),
            ["threads"] = "1",
            ["log-level"] = "warning",
        };
        var started = new TaskCompletionSource<ActorSystem>(TaskCreationOptions.RunContinuationsAsynchronously);
        NodeExtension extension = PbmAdapter.AddTo;
        extension += (akka, _, _) => akka.WithActors((system, _) => started.SetResult(system));
        var settings = new NodeSettings(new(options.GetValueOrDefault, _ => null));
        running = Task.Run(() => NodeHost.RunAsync(settings, extension, stop.Token));
        await await Task.WhenAny(running, started.Task);
        System = await started.Task;

        using var patience = new CancellationTokenSource(LongestWait);
        while ((await RunAsync("list")).StartsWith("error", StringComparison.Ordinal))
            await Task.Delay(100, patience.Token);
    }

    /// <summary>Sends a command over a new connection.</summary>
    /// <returns>The connection's actor, and its replies.</returns>
    public (IActorRef Session, ChannelReader<CommandResponse> Replies) Send(string name, params string[] words)
    {
        var handler = Cmd.Handlers["restart"];
        var defined = handler.Palette.Commands.Single(command => command.Name == name).Arguments;
        var arguments = words.Chunk(2).Select(pair => Tuple.Create(pair[0], pair[1])).ToList();
        Assert.All(arguments, given => Assert.Contains(defined, argument => argument.Switch == given.Item1));

        var replies = Channel.CreateUnbounded<CommandResponse>();
        var session = System.ActorOf(handler.HandlerProps);
        session.Tell(new Command(name, arguments), System.ActorOf(Props.Create(() => new ClientActor(replies.Writer))));
        return (session, replies.Reader);
    }

    /// <returns>All that pbm would print.</returns>
    public Task<string> RunAsync(string name, params string[] words) => ReadAsync(Send(name, words).Replies);

    public static async Task<string> ReadAsync(ChannelReader<CommandResponse> replies)
    {
        using var patience = new CancellationTokenSource(LongestWait);
        List<string> lines = [];
        await foreach (var reply in replies.ReadAllAsync(patience.Token))
            lines.Add(reply is ErroredCommandResponse ? $"error: {reply.Message}" : reply.Message);
        return string.Join('\n', lines).TrimEnd();
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running;
        stop.Dispose();
        SqliteConnection.ClearAllPools();
        folder.Delete(recursive: true);
    }

    private sealed class ClientActor(ChannelWriter<CommandResponse> replies) : UntypedActor
    {
        protected override void OnReceive(object message)
        {
            var reply = (CommandResponse)message;
            replies.TryWrite(reply);
            if (reply.Final)
                replies.Complete();
        }
    }
}
