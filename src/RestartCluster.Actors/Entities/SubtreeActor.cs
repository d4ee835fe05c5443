using Akka.Actor;

namespace RestartCluster.Actors.Entities;

/// <summary>
/// Holds one unit's saved states while the thread pool runs its retrials, answers and stops. Trials that outgrow the event
/// budget are in the answer as child units, each of which gets a subtree actor of its own.
/// </summary>
internal sealed class SubtreeActor(SimulationThreadPool pool, ITransport transport) : UntypedActor
{
    private IActorRef? aggregator;

    public static Props Props(SimulationThreadPool pool, ITransport transport) =>
        ActorProps.Create(() => new SubtreeActor(pool, transport));

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case RunUnit request:
                var self = Self;
                if (aggregator is null)
                    pool.Enqueue(request, answer => self.Tell(new Ran(answer), ActorRefs.NoSender));
                aggregator = Sender;
                break;
            case Ran ran:
                if (ran.Answer is not null)
                    transport.Send(aggregator!, ran.Answer, Self);
                Context.Stop(Self);
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    private sealed record Ran(IWireMessage? Answer);
}
