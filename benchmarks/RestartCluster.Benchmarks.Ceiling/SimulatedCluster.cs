using Akka.Actor;
using MathNet.Numerics;
using RestartCluster.Actors;
using RestartCluster.Actors.Coordination;
using RestartCluster.Actors.Entities;
using RestartCluster.Actors.Local;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Wire;

namespace RestartCluster.Benchmarks.Ceiling;

/// <summary>
/// Nodes of eight threads in one process. What passes between them and the coordinator is written and read as Protobuf, and
/// takes a millisecond; no socket is involved.
/// </summary>
internal sealed class SimulatedCluster : ITransport, IDisposable
{
    private const int ThreadsPerNode = 8;

    private static readonly TimeSpan Latency = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(6), Window = TimeSpan.FromSeconds(10);

    /// <summary>A young job keeps shorter queues, and their growth would look like lost work.</summary>
    private static readonly TimeSpan Age = TimeSpan.FromMinutes(1);

    private readonly ActorSystem system = LocalSystem.Create();
    private readonly Dictionary<string, (SimulationThreadPool Pool, LocalTransport Transport)> nodes = [];

    private SimulatedCluster(Workload workload, int cores)
    {
        foreach (var threads in Enumerable.Range(0, cores).Chunk(ThreadsPerNode))
        {
            var pool = new SimulationThreadPool(threads.Length);
            pool.Install("run", () => workload);
            nodes[$"node{nodes.Count}"] =
                (pool, new LocalTransport(system, pool, NodeSettings.Timing, _ => this));
        }
    }

    public static async Task<Measurement> MeasureAsync(Workload workload, int cores)
    {
        using var cluster = new SimulatedCluster(workload, cores);
        List<Sample> samples = [];
        var stop = workload.Experiment.Stop with { TimeLimit = Age + WarmUp + Window };
        var run = new Run("run", () => workload.Experiment with { Stop = stop }, Note) { Spent = Age };
        var workers = new UseWorkers(cluster.nodes.ToImmutableDictionary(node => node.Key, node => node.Value.Pool.Threads));
        await LocalRun.CoordinateAsync(cluster.system, run, cluster, NodeSettings.Timing, workers);
        return new(Rate(s => s.Events) * workload.SecondsPerEvent / cores, Rate(s => s.Cpu.TotalSeconds));

        void Note(RunReport report)
        {
            if (((RunProgressed)report).Result is var soFar && soFar.WallSeconds >= (Age + WarmUp).TotalSeconds)
                samples.Add(new(soFar.WallSeconds, soFar.Events, Environment.CpuUsage.TotalTime));
        }

        // The estimate advances in jumps, so a rate is the slope of a fitted line.
        double Rate(Func<Sample, double> read) => Fit.Line([.. samples.Select(s => s.Seconds)], [.. samples.Select(read)]).B;
    }

    public void Send(IEntityMessage message, IActorRef sender) =>
        Carry(message, arrived => nodes[message.Worker].Transport.Send((IEntityMessage)arrived, sender));

    public void Send(IActorRef recipient, IWireMessage message, IActorRef sender) =>
        Carry(message, arrived => recipient.Tell(arrived, sender));

    public void Dispose()
    {
        foreach (var node in nodes.Values)
            node.Pool.Dispose();
        system.Dispose();
    }

    // A node measures a message before it writes it, to see whether it needs chunks.
    private static void Carry(IWireMessage message, Action<IWireMessage> deliver)
    {
        WireFormat.Size(message);
        Task.Delay(Latency).ContinueWith(
            _ => deliver(WireFormat.Read(WireFormat.Manifest(message), WireFormat.Write(message))), TaskScheduler.Default);
    }

    private sealed record Sample(double Seconds, long Events, TimeSpan Cpu);
}

/// <param name="Efficiency">The share of the simulated cores' time that went into events which the estimate has counted.</param>
/// <param name="RealCores">What the coordinator and all the workers' actors used together.</param>
internal sealed record Measurement(double Efficiency, double RealCores);
