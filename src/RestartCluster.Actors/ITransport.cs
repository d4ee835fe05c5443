using Akka.Actor;

namespace RestartCluster.Actors;

/// <summary>How messages travel: the one thing in which a local run and a cluster differ.</summary>
internal interface ITransport
{
    void Send(IEntityMessage message, IActorRef sender);

    void Send(IActorRef recipient, IWireMessage message, IActorRef sender);
}
