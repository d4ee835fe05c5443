using System.Diagnostics;
using Akka.Actor;
using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Coordination;

/// <summary>
/// Assigns the requests of one run to workers. What is asked for, and what the answers mean, is the business of its child, the
/// <see cref="EstimateAggregatorActor"/>. It stops when that does.
/// </summary>
internal sealed class RunCoordinatorActor : UntypedActor, IWithTimers
{
    private readonly Run run;
    private readonly ITransport transport;
    private readonly WorkScheduler scheduler;
    private readonly Queue<WorkRequest> requested = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly IActorRef aggregator;

    private RunCoordinatorActor(Run run, ITransport transport, WorkTiming timing)
    {
        (this.run, this.transport) = (run, transport);
        scheduler = new(run.Name, timing, () => requested.TryDequeue(out var next) ? next : null);
        aggregator = Context.Watch(Context.ActorOf(EstimateAggregatorActor.Props(run, timing), "estimate"));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), timing.Tick);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private TimeSpan Elapsed => run.Spent + clock.Elapsed;

    /// <summary>Work goes out once the actor has had a <see cref="UseWorkers"/>.</summary>
    public static Props Props(Run run, ITransport transport, WorkTiming timing) =>
        ActorProps.Create(() => new RunCoordinatorActor(run, transport, timing));

    protected override void OnReceive(object message)
    {
        try
        {
            Handle(message);
            Send(scheduler.Schedule(Elapsed));
        }
        catch (Exception exception)
        {
            aggregator.Tell(new Status.Failure(exception));
        }
    }

    private void Handle(object message)
    {
        switch (message)
        {
            case UseWorkers workers:
                scheduler.Use(workers.Threads);
                break;
            case Requested more:
                more.Requests.ForEach(requested.Enqueue);
                break;
            case WorkBatchDone done:
                aggregator.Tell(new Answered(scheduler.Complete(done, Elapsed), scheduler.Retried));
                break;
            case WorkBatchAdvanced advanced:
                transport.Send(Sender, scheduler.Advance(advanced, Elapsed), Self);
                break;
            case WorkBatchFailed { Error.Place: not null } failed:
                throw failed.Error.ToException();
            case WorkBatchFailed failed:
                scheduler.Retry(failed);
                break;
            case GetTable wanted when wanted.Among(scheduler.Plans) is { } found:
                transport.Send(Sender, found, Self);
                break;
            case Tick:
                Send(scheduler.CheckOverdue(Elapsed));
                break;
            case Terminated:
                requested.Clear();
                Context.Stop(Self);
                break;
        }
    }

    private void Send(List<WorkBatch> batches) => batches.ForEach(batch => transport.Send(batch, Self));

    private sealed record Tick;
}
