using Google.Protobuf;
using RestartCluster.Actors;

namespace RestartCluster.Node.Wire;

/// <summary>How one kind of message is written and read.</summary>
/// <param name="Manifest">Stands beside the bytes, on the wire and in the journal. Its digit is the version of the form.</param>
internal sealed record Codec(string Manifest, Type Type, Func<IWireMessage, IMessage> Write, Func<byte[], IWireMessage> Read)
{
    public static Codec Of<T, TProto>(string manifest, Func<T, TProto> write, Func<TProto, T> read)
        where T : IWireMessage
        where TProto : IMessage<TProto>, new()
    {
        var parser = new MessageParser<TProto>(() => new TProto());
        return new(manifest, typeof(T), message => write((T)message), bytes => read(parser.ParseFrom(bytes)));
    }
}

internal static class Optional
{
    /// <summary>Protobuf's optional fields are left unset for null.</summary>
    public static T With<T, TValue>(this T message, TValue? value, Action<T, TValue> set)
        where TValue : class
    {
        if (value is not null)
            set(message, value);
        return message;
    }
}
