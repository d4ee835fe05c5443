using Akka.Actor;

namespace RestartCluster.Actors.Entities;

/// <summary>
/// Holds one unit's saved states while the thread pool runs its retrials, answers and stops. Trials that outgrow the event
/// budget are in the answer as child units, each of which gets a subtree actor of its own.
/// </summary>
internal sealed class SubtreeActor(SimulationThreadPool pool, ITransport transport, WorkTiming timing) : UntypedActor
{
    private IActorRef? aggregator;
    private TableCache? tables;

    public static Props Props(SimulationThreadPool pool, ITransport transport, WorkTiming timing) =>
        ActorProps.Create(() => new SubtreeActor(pool, transport, timing));

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case RunUnit request:
                if (aggregator is null)
                    Enqueue(request, Self, Sender);
                aggregator = Sender;
                break;
            case TableFound found:
                tables?.Add(found);
                break;
            case UnitDone or UnitFailed:
                transport.Send(aggregator!, (IWireMessage)message, Self);
                Context.Stop(Self);
                break;
            case Abandoned:
                Context.Stop(Self);
                break;
        }
    }

    private void Enqueue(RunUnit request, IActorRef self, IActorRef sender)
    {
        tables = pool.TablesOf(request.Run);
        var source = new TableSource(wanted => transport.Send(sender, wanted, self), timing.Repeat);
        pool.Enqueue(
            request.Run,
            (request.Batch, request.Number),
            run => new UnitDone(request.Number, run.Run(request.Unit, source)),
            answer => self.Tell(answer, ActorRefs.NoSender));
    }
}
