using RestartCluster.Actors;

namespace RestartCluster.Node.Jobs;

/// <param name="Running">Further jobs wait in the order of their submission.</param>
/// <param name="Open">Queued, running and paused jobs together. Further submissions are refused.</param>
/// <param name="Kept">Of the jobs that are over; the earliest are forgotten.</param>
internal sealed record JobLimits(int Running, int Open, int Kept)
{
    /// <summary>Of files and results, for the open jobs and again for the kept ones. It bounds a snapshot.</summary>
    public long Characters { get; init; } = 128 << 20;
}

/// <summary>The events that carry out a command, which are none if it has been carried out before; or why not.</summary>
internal sealed record Decision(IJobEvent[] Events, Refusal? Refusal);

/// <summary>All jobs, in the order of their submission: the registry's state, and its snapshot.</summary>
internal sealed record RegistryState(ImmutableList<Job> Jobs) : IWireMessage
{
    public static readonly RegistryState Empty = new([]);

    private const double TraceStep = 1.05;

    public Job? Find(string id) => Jobs.Find(job => job.Id == id);

    /// <summary>The jobs that should run now.</summary>
    public ImmutableArray<Job> Runnable(JobLimits limits) =>
        [.. Jobs.Where(job => job.State == JobState.Running).Take(limits.Running)];

    public Decision Decide(IJobCommand command, JobLimits limits) => (command, Find(command.Id)) switch
    {
        (SubmitJob submit, null) => HasRoom(submit.Job, limits)
            ? Accept([new JobSubmitted(submit.Job), .. Surplus(limits)])
            : Refuse(RefusalKind.Full, "the queue of jobs is full; wait for some to end, or cancel some"),
        (SubmitJob submit, var job) => SourceIdentity.IsSame(submit.Job.Source, job.Source)
            ? Accept()
            : Refuse(RefusalKind.Conflict, $"job '{job.Id}' exists already, with another experiment"),
        (ReopenJob reopen, null) => Accept(new JobSubmitted(reopen.Job)),
        (ReopenJob reopen, var job) => SourceIdentity.IsSameButForStop(reopen.Job.Source, job.Source)
            ? Resume(reopen.Job with
            {
                Checkpoint = job.Checkpoint,
                PilotAnswers = job.PilotAnswers,
                Version = job.Version,
                Build = job.Build,
            })
            : Refuse(RefusalKind.Conflict, $"it holds a run of another experiment ({job.Source.Main}: {job.Quantity})"),
        (_, null) => new([], NotFound(command.Id)),
        (MoveJob move, var job) when move.State == job.State => Accept(),
        (_, var job) when job.State.IsOver() => Refuse(RefusalKind.Conflict, $"job '{job.Id}' is over: {job.State.Name()}"),
        (MoveJob { State: JobState.Running }, var job) when job.Build != Build.For(job.Source) => Resume(job),
        (MoveJob move, _) => Accept(new JobMoved(move.Id, move.State)),
        (FinishJob finish, _) => Accept(finish.Last, new JobMoved(finish.Id, JobState.Finished)),
        (FailJob fail, _) => Accept(new JobMoved(fail.Id, JobState.Failed, fail.Failure)),
        _ => throw new ArgumentOutOfRangeException(nameof(command)),
    };

    public IJobEvent[] Decide(RestartJob restart) =>
        Find(restart.Id) is { State: JobState.Running } job && job.Build != Build.For(job.Source)
            ? [new JobSubmitted(job.Restarted())]
            : [];

    public RegistryState Apply(IJobEvent happened) => happened switch
    {
        JobSubmitted { Job: var job } => Find(job.Id) is null ? new(Jobs.Add(job)) : Change(job.Id, _ => job),
        JobProgressed progressed => Change(progressed.Id, job => Advance(job, progressed)),
        JobMoved moved => Change(moved.Id, job => job with
        {
            State = moved.State,
            Failure = moved.Failure,
            Checkpoint = moved.State.IsOver() ? null : job.Checkpoint,
            PilotAnswers = moved.State.IsOver() ? [] : job.PilotAnswers,
        }),
        JobForgotten forgotten => new(Jobs.RemoveAll(job => job.Id == forgotten.Id)),
        _ => throw new ArgumentOutOfRangeException(nameof(happened)),
    };

    public IWireMessage Answer(IJobRequest query, JobLimits limits)
    {
        var running = Runnable(limits).Select(job => job.Id).ToHashSet();
        if (query is not GetJob(var id, var part))
            return new JobList([.. Jobs.Select(Status)]);
        return Find(id) is not { } found ? NotFound(id) : new JobFound(Status(found))
        {
            Result = part == JobPart.Result ? found.Result : null,
            Trace = part == JobPart.Trace ? found.Trace : [],
            Source = part == JobPart.Source ? found.Source : null,
        };

        JobStatus Status(Job job) => new(
            job.Id,
            job.State == JobState.Running && !running.Contains(job.Id) ? JobState.Queued : job.State,
            job.Quantity, job.Precision, job.Submitted, job.Progress, job.Failure);
    }

    private static Job Advance(Job job, JobProgressed progressed) => job with
    {
        Progress = progressed.Progress,
        Result = progressed.Result,
        Checkpoint = progressed.Checkpoint ?? job.Checkpoint,
        PilotAnswers = progressed.PilotAnswers,
        Build = progressed.Build,
        Trace = job.Trace is [.., var last] && progressed.Progress.Seconds <= TraceStep * last.Seconds
            ? job.Trace
            : job.Trace.Add(progressed.Progress),
    };

    private static Decision Resume(Job job) => job.Resumed() is { } resumed
        ? Accept(new JobSubmitted(resumed with { State = JobState.Running }))
        : Refuse(
            RefusalKind.Conflict,
            $"the work so far is of the model {job.Build!.Model}, and {Build.For(job.Source).Model ?? "none"} is installed");

    private static Decision Accept(params IJobEvent[] events) => new(events, null);

    private static Decision Refuse(RefusalKind kind, string cause) => new([], new Refusal(kind, cause));

    private static Refusal NotFound(string id) => new(RefusalKind.NotFound, $"there is no job '{id}'");

    private bool HasRoom(Job job, JobLimits limits)
    {
        var open = Jobs.FindAll(other => !other.State.IsOver());
        return open.Count < limits.Open && job.Size + open.Sum(other => other.Size) <= limits.Characters;
    }

    private IEnumerable<IJobEvent> Surplus(JobLimits limits)
    {
        long size = 0;
        return Jobs.Where(job => job.State.IsOver()).Reverse()
            .SkipWhile((job, later) => later < limits.Kept && (size += job.Size) <= limits.Characters)
            .Select(job => new JobForgotten(job.Id));
    }

    private RegistryState Change(string id, Func<Job, Job> change) =>
        Jobs.FindIndex(job => job.Id == id) is >= 0 and var at ? new(Jobs.SetItem(at, change(Jobs[at]))) : this;
}
