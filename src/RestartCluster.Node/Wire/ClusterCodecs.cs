using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using RestartCluster.Formats.Experiments;

namespace RestartCluster.Node.Wire;

/// <summary>What nodes say to each other about themselves.</summary>
internal static class ClusterCodecs
{
    public static readonly Codec[] All =
    [
        Codec.Of<Hello, Proto.Hello>("hello1", m => new() { Version = m.Version }, p => new(p.Version)),
        Codec.Of<Welcome, Proto.Welcome>("welcome1", Write, Read),
        Codec.Of<ListUnreachable, Empty>("list-unreachable1", _ => new(), _ => new()),
        Codec.Of<UnreachableList, Proto.UnreachableList>(
            "unreachable1", m => new() { Observer = m.Observer, Members = { m.Members } }, p => new(p.Observer, [.. p.Members])),
        Codec.Of<Heartbeat, Proto.Heartbeat>("offer1", Write, Read),
        Codec.Of<HeartbeatReply, Proto.HeartbeatReply>(
            "orders1", m => new() { Runs = { m.Runs }, JournalIsUp = m.JournalIsUp }, p => new([.. p.Runs], p.JournalIsUp)),
        Codec.Of<Install, Proto.Install>(
            "install1",
            m => new() { Run = m.Run, Source = m.Source.ToJson() },
            p => new(p.Run, ExperimentSource.FromJson(p.Source))),
        Codec.Of<ListWorkers, Empty>("list-offers1", _ => new(), _ => new()),
        Codec.Of<WorkerList, Proto.WorkerList>(
            "offers1", m => new() { Heartbeats = { m.Heartbeats.Select(Write) } }, p => new([.. p.Heartbeats.Select(Read)])),
        Codec.Of<Chunk, Proto.Chunk>(
            "chunk1", Write, p => new(p.Transfer, p.Index, p.Count, p.Recipient, p.Manifest, p.Bytes.Memory)),
    ];

    private static Proto.Welcome Write(Welcome m) => new Proto.Welcome
    {
        Version = m.Version,
        Journal = m.Cluster?.Journal ?? "",
        Coordinators = { m.Coordinators },
        Workers = { m.Workers },
    }.With(m.Cluster?.Id, (p, id) => p.Cluster = id);

    private static Welcome Read(Proto.Welcome p) => new(p.Version, p.HasCluster ? new ClusterName(p.Cluster, p.Journal) : null)
    {
        Coordinators = [.. p.Coordinators],
        Workers = [.. p.Workers],
    };

    private static Proto.Heartbeat Write(Heartbeat m) => new()
    {
        Worker = m.Worker,
        Threads = m.Threads,
        Runs = { m.Runs },
        EventsPerSecond = m.EventsPerSecond,
        Models = { m.Models },
    };

    private static Heartbeat Read(Proto.Heartbeat p) =>
        new(p.Worker, p.Threads, [.. p.Runs], p.EventsPerSecond) { Models = [.. p.Models] };

    private static Proto.Chunk Write(Chunk m) => new()
    {
        Transfer = m.Transfer,
        Index = m.Index,
        Count = m.Count,
        Recipient = m.Recipient,
        Manifest = m.Manifest,
        Bytes = UnsafeByteOperations.UnsafeWrap(m.Bytes),
    };
}
