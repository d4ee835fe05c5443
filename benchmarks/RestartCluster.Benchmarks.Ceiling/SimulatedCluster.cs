using System.Collections.Concurrent;
using System.Diagnostics;
using Akka.Actor;
using MathNet.Numerics;
using RestartCluster.Actors;
using RestartCluster.Actors.Coordination;
using RestartCluster.Actors.Entities;
using RestartCluster.Actors.Local;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Methods.Stages;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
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

    [ThreadStatic]
    private static double secondsOwed;

    private readonly ActorSystem system = LocalSystem.Create();
    private readonly Dictionary<string, (SimulationThreadPool Pool, LocalTransport Transport)> nodes = [];
    private readonly ConcurrentDictionary<ulong, bool> unitsRun = [];
    private long units, events;

    private SimulatedCluster(Workload workload, double secondsPerEvent, int cores)
    {
        foreach (var threads in Enumerable.Range(0, cores).Chunk(ThreadsPerNode))
        {
            var pool = new SimulationThreadPool(threads.Length);
            pool.Install("run", () => (unit, _) => Wait(unit, workload.Answer(unit), secondsPerEvent));
            nodes[$"node{nodes.Count}"] =
                (pool, new LocalTransport(system, pool, NodeSettings.Timing, local => new Uplink(local, this)));
        }
    }

    public static async Task<Measurement> MeasureAsync(Workload workload, double secondsPerEvent, int cores)
    {
        using var cluster = new SimulatedCluster(workload, secondsPerEvent, cores);
        List<Sample> samples = [];
        var stop = workload.Experiment.Stop with { TimeLimit = Age + WarmUp + Window };
        var run = new Run("run", () => workload.Experiment with { Stop = stop }, Note) { Spent = Age };
        var workers = new UseWorkers(cluster.nodes.ToImmutableDictionary(node => node.Key, node => node.Value.Pool.Threads));
        await LocalRun.CoordinateAsync(cluster.system, run, cluster, NodeSettings.Timing, workers);
        return new(Rate(s => s.Events) * secondsPerEvent / cores, Rate(s => s.Units), Rate(s => s.Cpu.TotalSeconds));

        // A repetition in stages reaches the estimate long after this window, so its units count as they are first run.
        void Note(RunReport report)
        {
            long? staged = Catalog.Standard.PlanOf(workload.Experiment.Request) is StagedPlan ? cluster.events : null;
            if (((RunProgressed)report).Result is var soFar && soFar.WallSeconds >= (Age + WarmUp).TotalSeconds)
                samples.Add(new(soFar.WallSeconds, staged ?? soFar.Events, cluster.units, Environment.CpuUsage.TotalTime));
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

    // A sleep lasts whole milliseconds and then some, so each thread carries the difference over to its next unit.
    private UnitResult Wait(WorkUnit unit, Outcome outcome, double secondsPerEvent)
    {
        long start = Stopwatch.GetTimestamp();
        secondsOwed += outcome.Tally.Events * secondsPerEvent;
        if (secondsOwed >= 1e-3)
            Thread.Sleep(TimeSpan.FromSeconds(secondsOwed));
        secondsOwed = Math.Max(-0.01, secondsOwed - Stopwatch.GetElapsedTime(start).TotalSeconds);
        Interlocked.Increment(ref units);
        Interlocked.Add(ref events, unitsRun.TryAdd(unit.Key, true) ? outcome.Tally.Events : 0);
        return new(outcome, []);
    }

    private sealed record Sample(double Seconds, long Events, long Units, TimeSpan Cpu);

    /// <summary>Within a node messages pass directly.</summary>
    private sealed class Uplink(ITransport local, ITransport network) : ITransport
    {
        public void Send(IEntityMessage message, IActorRef sender) => local.Send(message, sender);

        public void Send(IActorRef recipient, IWireMessage message, IActorRef sender) =>
            (message is WorkBatchDone or WorkBatchFailed ? network : local).Send(recipient, message, sender);
    }
}

/// <param name="Efficiency">The share of the simulated cores' time that went into events which the estimate will count.</param>
/// <param name="RealCores">What the coordinator and all the workers' actors used together.</param>
internal sealed record Measurement(double Efficiency, double UnitsPerSecond, double RealCores);
