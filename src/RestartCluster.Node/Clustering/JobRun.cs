using Akka.Actor;
using RestartCluster.Actors;
using RestartCluster.Actors.Coordination;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>One stretch of a job, from its checkpoint. Passes the coordinator's reports to the registry until disposed.</summary>
internal sealed class JobRun(Job job, IActorRef registry, NodeContext node) : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Lazy<LocatedExperiment> opened = new(job.Source.Open);
    private readonly PilotAnswers pilotAnswers = new(job.PilotAnswers);
    private long unitsRetried;

    public string Name { get; } = $"{job.Id}.{Names.Random()}";

    public Job Job => job;

    /// <summary>Null until a worker is ready, so that waiting for one does not count against the time limit.</summary>
    public IActorRef? Coordinator { get; set; }

    public Run Begin()
    {
        node.Log.JobStarted(job.Id, job.Checkpoint?.Batches.Replications ?? 0);
        return new Run(Name, () => opened.Value.Experiment, Report)
        {
            Checkpoint = job.Checkpoint,
            PilotAnswers = pilotAnswers,
            Spent = TimeSpan.FromSeconds(job.Progress?.Seconds ?? 0),
            Interrupt = stop.Token,
        };
    }

    public void Dispose()
    {
        stop.Cancel();
        node.Metrics.Forget(job.Id);
    }

    private void Report(RunReport report)
    {
        if (stop.IsCancellationRequested)
            return;
        switch (report)
        {
            case RunProgressed progressed:
                node.Metrics.Note(job.Id, progressed.Result, progressed.UnitsRetried - unitsRetried);
                unitsRetried = progressed.UnitsRetried;
                Tell(Progressed(progressed.Result, progressed.Checkpoint));
                break;
            case RunEnded ended:
                node.Log.JobFinished(job.Id, ended.Result.Converged, ended.Result.Events);
                Tell(new FinishJob(Progressed(ended.Result, checkpoint: null)));
                break;
            case RunFailed failed:
                var failure = Describe(failed.Cause);
                node.Log.JobFailed(job.Id, TerminalText.Line(failure.Cause));
                Tell(new FailJob(job.Id, failure));
                break;
        }
    }

    private void Tell(IWireMessage message) => registry.Tell(message, ActorRefs.NoSender);

    private JobProgressed Progressed(Result result, Checkpoint? checkpoint) =>
        JobProgressed.Of(job, NamedResult.Of(opened.Value, result), checkpoint, pilotAnswers.Kept);

    private JobFailure Describe(Exception cause) => cause switch
    {
        InvalidExperimentException invalid when opened.IsValueCreated =>
            new(opened.Value.Locate(invalid).Message, IsBadInput: true),
        InputException or RunFailedException => new(cause.Message, cause is InputException),
        _ => new(WorkError.Of(cause).Cause, IsBadInput: false),
    };
}
