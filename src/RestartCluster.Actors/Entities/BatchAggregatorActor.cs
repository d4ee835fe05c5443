using System.Diagnostics;
using Akka.Actor;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Entities;

/// <summary>
/// Sees one work batch through, folds the tallies of each request in a fixed order, answers the coordinator and stops. Each
/// request begins on one of its node's threads. If it turns out oversized, its further units go to subtree actors, here and on
/// idle nodes. Entrance states and pending retrials thus move only between workers.
/// </summary>
internal sealed class BatchAggregatorActor(SimulationThreadPool pool, ITransport transport, WorkTiming timing)
    : UntypedActor, IWithTimers
{
    private readonly Dictionary<int, Outcome> totals = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private WorkBatch batch = null!;
    private UnitPlacement placement = null!;
    private IActorRef? coordinator;
    private bool hasAdvanced;

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(SimulationThreadPool pool, ITransport transport, WorkTiming timing) =>
        ActorProps.Create(() => new BatchAggregatorActor(pool, transport, timing));

    protected override void OnReceive(object message)
    {
        try
        {
            if (coordinator is not null)
                Handle(message);
            else
                Open((WorkBatch)message);
        }
        catch (Exception exception)
        {
            Finish(new WorkBatchFailed(batch.Number, WorkError.Of(exception)));
        }
    }

    private void Open(WorkBatch first)
    {
        var (self, sender) = (Self, Sender);
        (batch, coordinator, placement) = (first, sender, new(first, Math.Max(1, pool.Threads), timing));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), timing.Tick);
        var tables = new TableSource(wanted => transport.Send(sender, wanted, self), timing.Repeat);
        foreach (var (place, request) in first.Assignments.Index())
            pool.Enqueue(first.Run, (first.Number, place), run => Begin(run, place, request), answer => self.Tell(answer, self));

        Begun Begin(InstalledRun run, int place, WorkRequest request)
        {
            long start = Stopwatch.GetTimestamp();
            return new(place, run.Begin(request, timing.Alone, tables), Stopwatch.GetElapsedTime(start));
        }
    }

    private void Handle(object message)
    {
        hasAdvanced |= message is Begun or UnitDone;
        switch (message)
        {
            case Begun { Units.Total: { } total } begun:
                Complete(begun.Request, total);
                return;
            case Begun begun:
                placement.Add(begun.Request, begun.Units, begun.Took);
                Send(placement.Place(clock.Elapsed));
                Report();
                return;
            case UnitDone done:
                if (placement.Complete(done, clock.Elapsed) is var (request, units))
                    Complete(request, units.Total!);
                break;
            case UnitFailed failed:
                Finish(new WorkBatchFailed(batch.Number, failed.Error));
                return;
            case IdleWorkers idle:
                placement.Use(idle);
                break;
            case TableFound found:
                pool.TablesOf(batch.Run)?.Add(found);
                return;
            case GetTable wanted when wanted.Among(placement.Plans) is { } found:
                transport.Send(Sender, found, Self);
                return;
            case Tick when pool.Holds(batch.Run):
                Send(placement.CheckOverdue(clock.Elapsed));
                Report();
                break;
            case Tick or Abandoned:
                Context.Stop(Self);
                return;
        }

        Send(placement.Place(clock.Elapsed));
    }

    private void Complete(int request, Outcome total)
    {
        totals[request] = total;
        var answers = batch.Assignments.Select((one, place) => new WorkRequestDone(one.Id, totals[place]));
        if (totals.Count == batch.Assignments.Length)
            Finish(new WorkBatchDone(batch.Number, [.. answers]));
    }

    private void Report()
    {
        if (hasAdvanced)
            transport.Send(coordinator!, new WorkBatchAdvanced(batch.Number, placement.WantsHelp), Self);
        hasAdvanced = false;
    }

    private void Send(List<RunUnit> units) => units.ForEach(unit => transport.Send(unit, Self));

    private void Finish(IWireMessage answer)
    {
        transport.Send(coordinator!, answer, Self);
        Context.Stop(Self);
    }

    /// <param name="Request">Its place in the work batch.</param>
    private sealed record Begun(int Request, IUnitSource Units, TimeSpan Took);

    private sealed record Tick;
}
