using RestartCluster.Actors;
using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;

namespace RestartCluster.Node.Jobs;

/// <summary>Commands and queries for the registry. Each can be repeated safely.</summary>
internal interface IJobRequest : IWireMessage;

internal interface IJobCommand : IJobRequest
{
    string Id { get; }
}

internal sealed record SubmitJob(Job Job) : IJobCommand
{
    public string Id => Job.Id;
}

/// <param name="State">Paused, running or cancelled.</param>
internal sealed record MoveJob(string Id, JobState State) : IJobCommand;

internal sealed record GetJob(string Id, JobPart Part) : IJobRequest;

internal sealed record ListJobs : IJobRequest;

/// <summary>What is wanted beside a job's status.</summary>
internal enum JobPart
{
    None,
    Result,
    Trace,
    Source,
}

// Replies.

internal sealed record JobFound(JobStatus Status) : IWireMessage
{
    public string? Result { get; init; }

    public ImmutableArray<Progress> Trace { get; init; } = [];

    public ExperimentSource? Source { get; init; }
}

internal sealed record JobList(ImmutableArray<JobStatus> Jobs) : IWireMessage;

internal sealed record Refusal(RefusalKind Kind, string Cause) : IWireMessage;

internal enum RefusalKind
{
    BadInput,
    NotFound,
    Conflict,
    Full,

    /// <summary>For now: the coordinator is moving, or the database is out.</summary>
    Unavailable,
    Forbidden,

    /// <summary>The job has failed through no fault of its experiment.</summary>
    Failed,
}

// Commands that come only from the registry's own process.

/// <summary>Submits a job, or has it go on from its checkpoint under the stop rule of this source.</summary>
internal sealed record ReopenJob(Job Job) : IJobCommand
{
    public string Id => Job.Id;
}

internal sealed record FinishJob(JobProgressed Last) : IJobCommand
{
    public string Id => Last.Id;
}

internal sealed record FailJob(string Id, JobFailure Failure) : IJobCommand;

/// <summary>Drops the work of a running job that another build has begun.</summary>
internal sealed record RestartJob(string Id);

// Events, which the journal holds.

internal interface IJobEvent : IWireMessage;

internal sealed record JobSubmitted(Job Job) : IJobEvent;

internal sealed record JobProgressed(string Id, Progress Progress, string Result, Checkpoint? Checkpoint) : IJobEvent
{
    /// <summary>Stored with each checkpoint, since another build may have run the job in between.</summary>
    public Build? Build { get; init; }

    /// <inheritdoc cref="Job.PilotAnswers"/>
    public ImmutableDictionary<string, ReadOnlyMemory<byte>> PilotAnswers { get; init; } = [];

    public static JobProgressed Of(
        Job job, NamedResult answer, Checkpoint? checkpoint, ImmutableDictionary<string, ReadOnlyMemory<byte>> pilotAnswers)
    {
        var result = answer.Result;
        if (job.Version != Product.Build)
            result =
                result with { Notes = result.Notes.Add($"begun by version {job.Version}, so a fresh run may give other digits") };
        return new(job.Id, Progress.Of(result), ResultJson.Write(answer with { Result = result }), checkpoint)
        {
            Build = job.Build,
            PilotAnswers = checkpoint is null ? pilotAnswers : [],
        };
    }
}

internal sealed record JobMoved(string Id, JobState State, JobFailure? Failure = null) : IJobEvent;

internal sealed record JobForgotten(string Id) : IJobEvent;
