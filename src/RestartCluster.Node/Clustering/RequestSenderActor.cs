using Akka.Actor;
using RestartCluster.Actors;

namespace RestartCluster.Node.Clustering;

internal sealed record SendRequest(IActorRef Recipient, IWireMessage Message);

/// <summary>Lets <c>Ask</c> send through the transport, since a request may need chunks.</summary>
internal sealed class RequestSenderActor(ITransport transport) : UntypedActor
{
    protected override void OnReceive(object message)
    {
        var (recipient, request) = (SendRequest)message;
        transport.Send(recipient, request, Sender);
    }
}
