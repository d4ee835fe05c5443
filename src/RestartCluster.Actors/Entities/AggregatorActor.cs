using System.Diagnostics;
using Akka.Actor;
using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Entities;

/// <summary>
/// Sees one work batch through: gives each unit and each of its descendants to a subtree actor, folds their tallies in a fixed
/// order, answers the coordinator and stops.
/// </summary>
internal sealed class AggregatorActor(SimulationThreadPool pool, ITransport transport, WorkTiming timing) : UntypedActor
{
    private readonly Dictionary<long, Sent> awaited = [];
    private readonly List<UnitTree> unfinished = [];
    private readonly int mostAwaited = 32 + 4 * pool.Threads;
    private UnitTree[] trees = [];
    private WorkBatch? batch;
    private IActorRef coordinator = ActorRefs.Nobody;
    private ICancelable? ticks;
    private long unitsSent;

    public static Props Props(SimulationThreadPool pool, ITransport transport, WorkTiming timing) =>
        ActorProps.Create(() => new AggregatorActor(pool, transport, timing));

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case WorkBatch first when batch is null:
                Open(first);
                break;
            case UnitDone done when awaited.Remove(done.Number, out var sent):
                sent.Tree.Absorb(sent.Request.Unit.Key, done.Result);
                if (sent.Tree.Total is not null)
                    unfinished.Remove(sent.Tree);
                Advance();
                break;
            case UnitFailed failed:
                Finish(new WorkBatchFailed(batch!.Number, failed.Error));
                break;
            case Tick when pool.Holds(batch!.Run):
                RepeatUnanswered();
                break;
            case Tick:
                Context.Stop(Self);
                break;
        }
    }

    protected override void PostStop() => ticks?.Cancel();

    private void Open(WorkBatch first)
    {
        (batch, coordinator) = (first, Sender);
        trees = [.. first.Assignments.Select(request => new UnitTree(request.Unit))];
        unfinished.AddRange(trees);
        ticks = Context.System.Scheduler.ScheduleTellRepeatedlyCancelable(timing.Repeat, timing.Repeat, Self, new Tick(), Self);
        Advance();
    }

    private void Advance()
    {
        for (int i = 0; i < unfinished.Count && awaited.Count < mostAwaited; i++)
        {
            while (awaited.Count < mostAwaited && unfinished[i].TryNext(out var unit))
                Send(new RunUnit(batch!.Run, batch.Number, unitsSent++, batch.Worker, unit), unfinished[i]);
        }

        if (unfinished.Count > 0)
            return;
        var answers = batch!.Assignments.Zip(trees, (request, tree) => new WorkRequestDone(request.Id, tree.Total!));
        Finish(new WorkBatchDone(batch.Number, [.. answers]));
    }

    private void Send(RunUnit request, UnitTree tree)
    {
        awaited[request.Number] = new Sent(request, tree, Stopwatch.GetTimestamp());
        transport.Send(request, Self);
    }

    private void RepeatUnanswered()
    {
        foreach (var sent in awaited.Values.Where(sent => Stopwatch.GetElapsedTime(sent.At) >= timing.Repeat).ToList())
            Send(sent.Request, sent.Tree);
    }

    private void Finish(IWireMessage answer)
    {
        transport.Send(coordinator, answer, Self);
        Context.Stop(Self);
    }

    private sealed record Sent(RunUnit Request, UnitTree Tree, long At);

    private sealed record Tick;
}
