using System.Diagnostics;
using Akka.Actor;
using RestartCluster.Core.Estimation;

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
    private Estimator? estimator;
    private TimeSpan? timeLimit;
    private ICancelable? ticks;

    private RunCoordinatorActor(Run run, ITransport transport, WorkTiming timing)
    {
        (this.run, this.transport, this.timing) = (run, transport, timing);
        scheduler = new(run.Name, timing, () => !estimator!.IsFinished && estimator.TryNext(out var next) ? next : null);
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
            estimator ??= Start();
            Advance(message, estimator);
            if (estimator.IsFinished || halt.IsCancellationRequested)
                End(Ended(estimator));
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

    private Estimator Start()
    {
        var (experiment, self) = (run.Read(), Self);
        timeLimit = experiment.Stop.TimeLimit;
        ArmTimeLimit();
        halt.Token.Register(() => self.Tell(new Tick(), self));
        ticks = Context.System.Scheduler.ScheduleTellRepeatedlyCancelable(timing.Tick, timing.Tick, self, new Tick(), self);
        return new Estimator(experiment, run.Checkpoint, halt.Token);
    }

    private void Advance(object message, Estimator estimator)
    {
        try
        {
            Handle(message, estimator);
            if (!halt.IsCancellationRequested)
                Send(scheduler.Schedule(Elapsed));
        }
        catch (OperationCanceledException) when (halt.IsCancellationRequested)
        {
            // The estimation was cut short while it computed, and can still give its result so far.
        }
    }

    private void Handle(object message, Estimator estimator)
    {
        switch (message)
        {
            case UseWorkers workers:
                scheduler.Use(workers.Threads);
                break;
            case WorkBatchDone done:
                foreach (var answer in scheduler.Complete(done, Elapsed))
                    estimator.Absorb(answer.Id, answer.Outcome);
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
                    new RunProgressed(run.Name, Result(estimator, StopCause.None), estimator.Checkpoint, scheduler.Retried));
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

    private Result Result(Estimator estimator, StopCause cause) =>
        estimator.Result(cause) with { WallSeconds = Elapsed.TotalSeconds };

    private RunEnded Ended(Estimator estimator)
    {
        var cause = estimator.IsFinished ? StopCause.None
            : run.Interrupt.IsCancellationRequested ? StopCause.Interrupted
            : StopCause.TimeLimit;
        return new RunEnded(run.Name, Result(estimator, cause), estimator.Checkpoint);
    }

    private void End(RunReport report)
    {
        run.Report(report);
        Context.Stop(Self);
    }

    private sealed record Tick;
}
