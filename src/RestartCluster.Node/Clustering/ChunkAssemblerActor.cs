using System.Diagnostics;
using Akka.Actor;
using RestartCluster.Actors;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>Joins the chunks that come to its node and delivers the message. If a chunk is lost, so is the message.</summary>
internal sealed class ChunkAssemblerActor(Func<IEntityMessage, IActorRef> region) : UntypedActor
{
    // Other nodes send to this path.
    public const string Name = "courier";

    private static readonly TimeSpan GivesUpAfter = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, (long Start, SortedList<int, ReadOnlyMemory<byte>> Pieces)> transfers = [];

    public static IEnumerable<Chunk> Split(string recipient, IWireMessage message)
    {
        var (transfer, manifest) = (Names.Random(), WireFormat.Manifest(message));
        byte[][] pieces = [.. WireFormat.Write(message).Chunk(ClusterTransport.ChunkBytes)];
        return pieces.Select((piece, index) => new Chunk(transfer, index, pieces.Length, recipient, manifest, piece));
    }

    protected override void OnReceive(object message)
    {
        var chunk = (Chunk)message;
        if (!transfers.TryGetValue(chunk.Transfer, out var transfer))
        {
            foreach (var stale in transfers.Where(other => Stopwatch.GetElapsedTime(other.Value.Start) > GivesUpAfter))
                transfers.Remove(stale.Key);
            transfers[chunk.Transfer] = transfer = (Stopwatch.GetTimestamp(), []);
        }

        transfer.Pieces[chunk.Index] = chunk.Bytes;
        if (transfer.Pieces.Count < chunk.Count)
            return;
        transfers.Remove(chunk.Transfer);
        using var bytes = new MemoryStream(transfer.Pieces.Values.Sum(piece => piece.Length));
        foreach (var piece in transfer.Pieces.Values)
            bytes.Write(piece.Span);
        var whole = WireFormat.Read(chunk.Manifest, bytes.GetBuffer());
        var recipient = chunk.Recipient == ""
            ? region((IEntityMessage)whole)
            : ((ExtendedActorSystem)Context.System).Provider.ResolveActorRef(chunk.Recipient);
        recipient.Forward(whole);
    }
}
