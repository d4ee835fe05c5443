using Akka.Actor;
using RestartCluster.Actors.Entities;

namespace RestartCluster.Actors.Local;

/// <summary>Delivers within one process, where a plain parent actor does the work of a shard region.</summary>
internal sealed class LocalTransport : ITransport
{
    private readonly IActorRef region;

    /// <param name="wrap">Gives the transport that the entities use, if it is not this one.</param>
    public LocalTransport(
        ActorSystem system, SimulationThreadPool pool, WorkTiming timing, Func<ITransport, ITransport>? wrap = null)
    {
        var transport = wrap?.Invoke(this) ?? this;
        var (aggregator, subtree) =
            (BatchAggregatorActor.Props(pool, transport, timing), SubtreeActor.Props(pool, transport, timing));
        region = system.ActorOf(ActorProps.Create(() => new RegionActor(aggregator, subtree)));
    }

    public void Send(IEntityMessage message, IActorRef sender) => region.Tell(message, sender);

    public void Send(IActorRef recipient, IWireMessage message, IActorRef sender) => recipient.Tell(message, sender);

    private sealed class RegionActor(Props aggregator, Props subtree) : UntypedActor
    {
        protected override void OnReceive(object message)
        {
            string name = ((IEntityMessage)message).Entity;
            var entity = Context.Child(name);
            (entity.IsNobody() ? Context.ActorOf(message is WorkBatch ? aggregator : subtree, name) : entity).Forward(message);
        }

        // The entity's message is repeated, and a new one starts afresh.
        protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;
    }
}
