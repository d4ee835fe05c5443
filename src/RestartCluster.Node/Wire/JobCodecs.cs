using Google.Protobuf;
using Google.Protobuf.Collections;
using Google.Protobuf.WellKnownTypes;
using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Node.Jobs;

namespace RestartCluster.Node.Wire;

/// <summary>The journal's events and snapshots, and the registry's requests and replies.</summary>
internal static class JobCodecs
{
    public static readonly Codec[] All =
    [
        Codec.Of<RegistryState, Proto.RegistryState>(
            "ledger1", m => new() { Jobs = { m.Jobs.Select(Write) } }, p => new([.. p.Jobs.Select(Read)])),
        Codec.Of<JobSubmitted, Proto.Job>("submitted1", m => Write(m.Job), p => new(Read(p))),
        Codec.Of<JobProgressed, Proto.JobProgressed>("progressed1", Write, Read),
        Codec.Of<JobMoved, Proto.JobMoved>(
            "moved1",
            m => new() { Id = m.Id, State = (Proto.JobState)m.State, Failure = Write(m.Failure) },
            p => new(p.Id, (JobState)p.State, Read(p.Failure))),
        Codec.Of<JobForgotten, Proto.JobForgotten>("forgotten1", m => new() { Id = m.Id }, p => new(p.Id)),
        Codec.Of<SubmitJob, Proto.Job>("submit1", m => Write(m.Job), p => new(Read(p))),
        Codec.Of<MoveJob, Proto.JobMoved>(
            "move1", m => new() { Id = m.Id, State = (Proto.JobState)m.State }, p => new(p.Id, (JobState)p.State)),
        Codec.Of<GetJob, Proto.GetJob>("get1", m => new() { Id = m.Id, Part = (int)m.Part }, p => new(p.Id, (JobPart)p.Part)),
        Codec.Of<ListJobs, Empty>("list1", _ => new(), _ => new()),
        Codec.Of<JobFound, Proto.JobFound>("found1", Write, Read),
        Codec.Of<JobList, Proto.JobList>(
            "jobs1", m => new() { Jobs = { m.Jobs.Select(Write) } }, p => new([.. p.Jobs.Select(Read)])),
        Codec.Of<Refusal, Proto.Refusal>(
            "refusal1", m => new() { Kind = (int)m.Kind, Cause = m.Cause }, p => new((RefusalKind)p.Kind, p.Cause)),
    ];

    private static Proto.Job Write(Job job) => new Proto.Job
    {
        Status = Write(new JobStatus(job.Id, job.State, job.Quantity, job.Precision, job.Submitted, job.Progress, job.Failure)),
        Source = job.Source.ToJson(),
        Version = job.Version,
        Build = Write(job.Build),
        Trace = { job.Trace.Select(Write) },
        PilotAnswers = { Write(job.PilotAnswers) },
    }.With(job.Result, (p, result) => p.Result = result).With(Write(job.Checkpoint), (p, bytes) => p.Checkpoint = bytes);

    private static Job Read(Proto.Job p)
    {
        var status = Read(p.Status);
        return new(status.Id, ExperimentSource.FromJson(p.Source), status.Quantity, status.Precision, status.Submitted, p.Version)
        {
            State = status.State,
            Progress = status.Progress,
            Failure = status.Failure,
            Build = Read(p.Build),
            Checkpoint = p.HasCheckpoint ? Read(p.Checkpoint, p.Build) : WorkForms.Read(p.FirstCheckpoint),
            PilotAnswers = Read(p.PilotAnswers),
            Result = p.HasResult ? p.Result : null,
            Trace = [.. p.Trace.Select(Read)],
        };
    }

    private static Proto.JobProgressed Write(JobProgressed m) => new Proto.JobProgressed
    {
        Id = m.Id,
        Progress = Write(m.Progress),
        Result = m.Result,
        Build = Write(m.Build),
        PilotAnswers = { Write(m.PilotAnswers) },
    }.With(Write(m.Checkpoint), (p, bytes) => p.Checkpoint = bytes);

    private static JobProgressed Read(Proto.JobProgressed p)
    {
        var checkpoint = p.HasCheckpoint ? Read(p.Checkpoint, p.Build) : WorkForms.Read(p.FirstCheckpoint);
        return new(p.Id, Read(p.Progress), p.Result, checkpoint) { Build = Read(p.Build), PilotAnswers = Read(p.PilotAnswers) };
    }

    private static Dictionary<string, ByteString> Write(ImmutableDictionary<string, ReadOnlyMemory<byte>> answers) =>
        answers.ToDictionary(answer => answer.Key, answer => UnsafeByteOperations.UnsafeWrap(answer.Value));

    private static ImmutableDictionary<string, ReadOnlyMemory<byte>> Read(MapField<string, ByteString> answers) =>
        answers.ToImmutableDictionary(answer => answer.Key, answer => answer.Value.Memory);

    private static ByteString? Write(Checkpoint? checkpoint) => WorkForms.Write(checkpoint)?.ToByteString();

    // After a rollback, a plan with a setting that this build does not know costs one job its work, and not the whole journal.
    private static Checkpoint? Read(ByteString checkpoint, Proto.Build? by)
    {
        try
        {
            return WorkForms.Read(Proto.Checkpoint.Parser.ParseFrom(checkpoint));
        }
        catch (Exception) when (by?.Version != Product.Build)
        {
            return null;
        }
    }

    private static Proto.Build? Write(Build? m) =>
        m is null ? null : new Proto.Build { Version = m.Version }.With(m.Model, (p, model) => p.Model = model);

    private static Build? Read(Proto.Build? p) => p is null ? null : new(p.Version, p.HasModel ? p.Model : null);

    private static Proto.JobFound Write(JobFound found) =>
        new Proto.JobFound { Status = Write(found.Status), Trace = { found.Trace.Select(Write) } }
            .With(found.Result, (p, result) => p.Result = result)
            .With(found.Source?.ToJson(), (p, source) => p.Source = source);

    private static JobFound Read(Proto.JobFound p) => new(Read(p.Status))
    {
        Result = p.HasResult ? p.Result : null,
        Trace = [.. p.Trace.Select(Read)],
        Source = p.HasSource ? ExperimentSource.FromJson(p.Source) : null,
    };

    private static Proto.JobStatus Write(JobStatus status) => new()
    {
        Id = status.Id,
        State = (Proto.JobState)status.State,
        Quantity = status.Quantity,
        Precision = status.Precision,
        Submitted = status.Submitted.ToUnixTimeMilliseconds(),
        Progress = status.Progress is null ? null : Write(status.Progress),
        Failure = Write(status.Failure),
    };

    private static JobStatus Read(Proto.JobStatus p) => new(
        p.Id, (JobState)p.State, p.Quantity, p.Precision, DateTimeOffset.FromUnixTimeMilliseconds(p.Submitted),
        p.Progress is null ? null : Read(p.Progress), Read(p.Failure));

    private static Proto.Progress Write(Progress m)
    {
        var p = new Proto.Progress
        {
            Seconds = m.Seconds,
            Events = m.Events,
            Estimate = m.Estimate,
            Low = m.Low,
            Converged = m.Converged,
            Infinite = m.Infinite,
        };
        if (m.Holds is { } holds)
            p.Holds = holds;
        if (m.High is { } high)
            p.High = high;
        if (m.Precision is { } precision)
            p.Precision = precision;
        return p;
    }

    private static Progress Read(Proto.Progress p) =>
        new(p.Seconds, p.Events, p.Estimate, p.Low, p.HasHigh ? p.High : null, p.HasPrecision ? p.Precision : null, p.Converged)
        {
            Infinite = p.Infinite,
            Holds = p.HasHolds ? p.Holds : null,
        };

    private static Proto.Failure? Write(JobFailure? m) => m is null ? null : new() { Cause = m.Cause, IsBadInput = m.IsBadInput };

    private static JobFailure? Read(Proto.Failure? p) => p is null ? null : new(p.Cause, p.IsBadInput);
}
