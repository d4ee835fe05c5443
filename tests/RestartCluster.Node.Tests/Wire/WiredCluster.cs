using System.Collections.Concurrent;
using Akka.Actor;
using RestartCluster.Actors;
using RestartCluster.Actors.Coordination;
using RestartCluster.Actors.Entities;
using RestartCluster.Actors.Local;
using RestartCluster.Core.Estimation;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Tests.Wire;

/// <summary>Workers of one thread in this process. All that passes between two nodes is written and read as Protobuf.</summary>
internal sealed class WiredCluster : IDisposable
{
    public const string Coordinator = "coordinator";

    private readonly ActorSystem system = LocalSystem.Create("akka.scheduler.tick-duration = 10ms");
    private readonly Dictionary<string, (SimulationThreadPool Pool, LocalTransport Transport)> workers = [];
    private readonly ConcurrentDictionary<IActorRef, string> nodeOf = [];
    private readonly WorkTiming timing;

    public WiredCluster(int size, WorkTiming? timing = null)
    {
        this.timing = timing ?? new();
        foreach (string name in Enumerable.Range(0, size).Select(i => $"worker{i}"))
        {
            var pool = new SimulationThreadPool(1);
            workers[name] = (pool, new LocalTransport(system, pool, this.timing, _ => new Link(this, name)));
        }
    }

    public ConcurrentQueue<(string From, string To, IWireMessage Message)> Carried { get; } = [];

    /// <summary>Whether what one node sends to another is lost.</summary>
    public Func<string, string, bool> IsCut { get; init; } = (_, _) => false;

    public async Task<Result> RunAsync(Func<Experiment> read, Func<Run, Run>? change = null)
    {
        foreach (var (pool, _) in workers.Values)
            pool.Install("run", read);
        var run = new Run("run", read, _ => { }) { Interrupt = TestContext.Current.CancellationToken };
        var all = new UseWorkers(workers.ToImmutableDictionary(worker => worker.Key, _ => 1));
        run = change?.Invoke(run) ?? run;
        return (await LocalRun.CoordinateAsync(system, run, new Link(this, Coordinator), timing, all)).Result;
    }

    public void Dispose()
    {
        foreach (var (pool, _) in workers.Values)
            pool.Dispose();
        system.Dispose();
    }

    private sealed class Link(WiredCluster cluster, string node) : ITransport
    {
        public void Send(IEntityMessage message, IActorRef sender) => Carry(
            message.Worker, message, sender,
            arrived => cluster.workers[message.Worker].Transport.Send((IEntityMessage)arrived, sender));

        public void Send(IActorRef recipient, IWireMessage message, IActorRef sender) =>
            Carry(cluster.nodeOf[recipient], message, sender, arrived => recipient.Tell(arrived, sender));

        private void Carry(string to, IWireMessage message, IActorRef sender, Action<IWireMessage> deliver)
        {
            cluster.nodeOf[sender] = node;
            if (to == node)
            {
                deliver(message);
                return;
            }

            cluster.Carried.Enqueue((node, to, message));
            if (!cluster.IsCut(node, to))
                deliver(WireFormat.Read(WireFormat.Manifest(message), WireFormat.Write(message)));
        }
    }
}
