using System.Diagnostics;
using Akka.Actor;
using RestartCluster.Core.Methods;
using RestartCluster.Core.Results;

namespace RestartCluster.Actors.Coordination;

/// <summary>
/// Drives one estimation: hands out its pilots, replications and stages, absorbs the answers, and reports. It has a thread
/// of its own, because an estimation may compute for seconds between two pilot rounds.
/// </summary>
internal sealed class RunCoordinatorActor : UntypedActor, IDisposable
{
    private static readonly TimeSpan LongestTimer = TimeSpan.FromDays(1);

    private readonly Run run;
    private readonly ITransport transport;
    private readonly WorkTiming timing;
    private readonly WorkScheduler scheduler;
    private readonly CancellationTokenSource halt;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private Estimation? estimation;
    private TimeSpan? timeLimit;
    private ICancelable? ticks;

    private RunCoordinatorActor(Run run, ITransport transport, WorkTiming timing)
    {
        (this.run, this.transport, this.timing) = (run, transport, timing);
        scheduler = new(run.Name, timing, () => !estimation!.IsFinished && estimation.TryNext(out var next) ? next : null);
        halt = CancellationTokenSource.CreateLinkedTokenSource(run.Interrupt);
    }

    private TimeSpan Elapsed => run.Spent + clock.Elapsed;

    /// <summary>The actor starts work when it gets its first <see cref="UseWorkers"/>.</summary>
    public static Props Props(Run run, ITransport transport, WorkTiming timing) =>
        ActorProps.Create(() => new RunCoordinatorActor(run, transport, timing))
            .WithDispatcher("restartsim-coordinator-dispatcher");

    public void Dispose() => halt.Dispose();

    protected override void OnReceive(object message)
    {
        try
        {
            estimation ??= Start();
            Advance(message, estimation);
            if (estimation.IsFinished || halt.IsCancellationRequested)
                End(Ended(estimation));
        }
        catch (Exception exception)
        {
            End(new RunFailed(run.Name, exception));
        }
    }

    protected override void PostStop()
    {
        ticks?.Cancel();
        Dispose();
    }

    private Estimation Start()
    {
        var (experiment, self) = (run.Read(), Self);
        timeLimit = experiment.Stop.TimeLimit;
        ArmTimeLimit();
        halt.Token.Register(() => self.Tell(new Tick(), self));
        ticks = Context.System.Scheduler.ScheduleTellRepeatedlyCancelable(timing.Tick, timing.Tick, self, new Tick(), self);
        return new Estimation(experiment, run.Checkpoint, halt.Token);
    }

    private void Advance(object message, Estimation estimation)
    {
        try
        {
            Handle(message, estimation);
            if (!halt.IsCancellationRequested)
                Send(scheduler.Schedule(Elapsed));
        }
        catch (OperationCanceledException) when (halt.IsCancellationRequested)
        {
            // The estimation was cut short while it computed, and can still give its result so far.
        }
    }

    private void Handle(object message, Estimation estimation)
    {
        switch (message)
        {
            case UseWorkers workers:
                scheduler.Use(workers.Threads);
                break;
            case WorkBatchDone done:
                foreach (var answer in scheduler.Complete(done, Elapsed))
                    estimation.Absorb(answer.Id, answer.Outcome);
                break;
            case WorkBatchFailed { Error.Place: not null } failed:
                throw failed.Error.ToException();
            case WorkBatchFailed failed:
                scheduler.Retry(failed);
                break;
            case Tick when !halt.IsCancellationRequested:
                ArmTimeLimit();
                Send(scheduler.CheckOverdue(Elapsed));
                run.Report(
                    new RunProgressed(run.Name, Result(estimation, StopCause.None), estimation.Checkpoint, scheduler.Retried));
                break;
        }
    }

    // A timer, and not a look at the clock, so that the limit also ends a long computation of the estimation.
    private void ArmTimeLimit()
    {
        if (timeLimit - Elapsed is { } left && left < LongestTimer)
            halt.CancelAfter(left > TimeSpan.Zero ? left : TimeSpan.Zero);
    }

    private void Send(List<WorkBatch> batches) => batches.ForEach(batch => transport.Send(batch, Self));

    private Result Result(Estimation estimation, StopCause cause) =>
        estimation.Result(cause) with { WallSeconds = Elapsed.TotalSeconds };

    private RunEnded Ended(Estimation estimation)
    {
        var cause = estimation.IsFinished ? StopCause.None
            : run.Interrupt.IsCancellationRequested ? StopCause.Interrupted
            : StopCause.TimeLimit;
        return new RunEnded(run.Name, Result(estimation, cause), estimation.Checkpoint);
    }

    private void End(RunReport report)
    {
        run.Report(report);
        Context.Stop(Self);
    }

    private sealed record Tick;
}
