using System.Diagnostics;
using Akka.Actor;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Coordination;

/// <summary>From the estimate aggregator to its coordinator.</summary>
internal sealed record Requested(List<WorkRequest> Requests);

/// <summary>From the coordinator to its estimate aggregator.</summary>
/// <param name="Retried">The requests that have been assigned a second time so far.</param>
internal sealed record Answered(List<WorkRequestDone> Answers, long Retried);

/// <summary>
/// Combines the answers of one run into its estimate, says what to run next, and reports. It has a thread of its own, because
/// the pilots may compute for seconds between two rounds.
/// </summary>
internal sealed class EstimateAggregatorActor(Run run, WorkTiming timing) : UntypedActor, IWithTimers, IDisposable
{
    private static readonly TimeSpan LongestTimer = TimeSpan.FromDays(1);

    private readonly CancellationTokenSource halt = CancellationTokenSource.CreateLinkedTokenSource(run.Interrupt);
    private readonly Dictionary<WorkRequestId, WorkUnit> pilotUnits = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private Estimator? estimator;
    private TimeSpan? timeLimit;
    private long retried;

    public ITimerScheduler Timers { get; set; } = null!;

    private TimeSpan Elapsed => run.Spent + clock.Elapsed;

    public static Props Props(Run run, WorkTiming timing) =>
        ActorProps.Create(() => new EstimateAggregatorActor(run, timing)).WithDispatcher("restartsim-estimate-dispatcher");

    public void Dispose() => halt.Dispose();

    protected override void PreStart() => Self.Tell(new Answered([], 0));

    protected override void PostStop() => Dispose();

    protected override void OnReceive(object message)
    {
        try
        {
            estimator ??= Start();
            if (!halt.IsCancellationRequested)
                Advance(message, estimator);
            if (estimator.IsFinished || halt.IsCancellationRequested)
                End(Ended(estimator));
            else if (message is Status.Failure failure)
                End(new RunFailed(run.Name, failure.Cause));
        }
        catch (Exception exception)
        {
            End(new RunFailed(run.Name, exception));
        }
    }

    private Estimator Start()
    {
        var (experiment, self) = (run.Read(), Self);
        timeLimit = experiment.Stop.TimeLimit;
        ArmTimeLimit();
        halt.Token.Register(() => self.Tell(new Tick(), self));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), timing.Tick);
        return new Estimator(experiment, run.Checkpoint, halt.Token);
    }

    private void Advance(object message, Estimator estimator)
    {
        try
        {
            if (message is Answered answered)
            {
                Absorb(answered, estimator);
            }
            else if (message is Tick)
            {
                ArmTimeLimit();
                run.Report(new RunProgressed(run.Name, Result(estimator, StopCause.None), estimator.Checkpoint, retried));
            }
        }
        catch (OperationCanceledException) when (halt.IsCancellationRequested)
        {
            // The estimation was cut short while it computed, and can still give its result so far.
        }
    }

    private void Absorb(Answered answered, Estimator estimator)
    {
        retried = answered.Retried;
        foreach (var (id, outcome) in answered.Answers)
        {
            if (pilotUnits.Remove(id, out var unit))
                run.PilotAnswers?.Keep(unit, outcome);
            estimator.Absorb(id, outcome);
        }

        List<WorkRequest> requests = [];
        while (!halt.IsCancellationRequested && estimator.TryNext(out var next))
        {
            if (next.Id.IsPilot && run.PilotAnswers?.Find(next.Unit) is { } known)
            {
                estimator.Absorb(next.Id, known);
                continue;
            }

            requests.Add(next);
            if (next.Id.IsPilot)
                pilotUnits[next.Id] = next.Unit;
        }

        if (requests.Count > 0)
            Context.Parent.Tell(new Requested(requests));
    }

    // A timer, and not a look at the clock, so that the limit also ends a long computation of the estimation.
    private void ArmTimeLimit()
    {
        if (timeLimit - Elapsed is { } left && left < LongestTimer)
            halt.CancelAfter(left > TimeSpan.Zero ? left : TimeSpan.Zero);
    }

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
