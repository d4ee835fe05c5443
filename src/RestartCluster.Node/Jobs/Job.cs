using System.Text.Json.Serialization;
using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Experiments;

namespace RestartCluster.Node.Jobs;

/// <summary>An experiment that was submitted, and all that the journal keeps of it.</summary>
/// <param name="Quantity">What is estimated, as in <c>P(q2 >= 30)</c>.</param>
/// <param name="Precision">The precision asked for.</param>
/// <param name="Version">The build of the product that began it.</param>
internal sealed record Job(
    string Id, ExperimentSource Source, string Quantity, double Precision, DateTimeOffset Submitted, string Version)
{
    /// <summary>Never <see cref="JobState.Queued"/>: whether a job has to wait follows from the jobs ahead of it.</summary>
    public JobState State { get; init; } = JobState.Running;

    public Checkpoint? Checkpoint { get; init; }

    /// <summary>Until there is a checkpoint: what the pilots have worked out, by the digests of their work units.</summary>
    public ImmutableDictionary<string, ReadOnlyMemory<byte>> PilotAnswers { get; init; } = [];

    /// <summary>What may go on from the checkpoint. Null if that was stored by a release that kept no build.</summary>
    public Build? Build { get; init; }

    /// <summary>The result, or the result so far, as <c>run --json</c> prints it.</summary>
    public string? Result { get; init; }

    public Progress? Progress { get; init; }

    /// <summary>Earlier progress, evenly spaced in the logarithm of time.</summary>
    public ImmutableArray<Progress> Trace { get; init; } = [];

    public JobFailure? Failure { get; init; }

    public long Size => Source.Files.Values.Sum(text => (long)text.Length) + (Result?.Length ?? 0);

    /// <exception cref="Formats.Input.InputException">The source is no valid experiment.</exception>
    public static Job Of(string id, ExperimentSource source)
    {
        var opened = source.Open();
        return new(id, source, opened.Quantity, opened.Experiment.Stop.Precision, DateTimeOffset.UtcNow, Product.Build)
        {
            Build = Build.For(source),
        };
    }

    /// <summary>Without any of its work, to be run by this build.</summary>
    public Job Restarted() => new(Id, Source, Quantity, Precision, Submitted, Product.Build) { Build = Build.For(Source) };

    /// <summary>With its checkpoint, to be run by this build, since its user asks for that.</summary>
    /// <returns>Null if the checkpoint is of another build of its C# model, which may be another system altogether.</returns>
    public Job? Resumed()
    {
        var build = Build.For(Source);
        return build == Build ? this
            : Checkpoint is null ? Restarted()
            : Build is not null && Build.Model != build.Model ? null
            : this with { Build = build, Version = Build?.Version ?? Version.Split('+')[0] };
    }
}

internal enum JobState
{
    Queued,
    Running,
    Paused,
    Finished,
    Failed,
    Cancelled,
}

internal static class JobStates
{
    public static bool IsOver(this JobState state) => state is JobState.Finished or JobState.Failed or JobState.Cancelled;

    public static string Name(this JobState state) => state.ToString().ToLowerInvariant();
}

/// <param name="Seconds">The time for which the job has run, pauses left out.</param>
/// <param name="High">Null where nothing bounds the value.</param>
internal sealed record Progress(
    double Seconds, long Events, double Estimate, double Low, double? High, double? Precision, bool Converged)
{
    /// <summary>Whether the value is proved infinite. The numbers then say nothing.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Infinite { get; init; }

    /// <summary>Null unless a threshold has been decided.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool? Holds { get; init; }

    public static Progress Of(Result result)
    {
        var (value, low, high, precision) = result.Estimate;
        (value, low) = (Finite(value) ?? 0, Finite(low) ?? 0);
        return new(result.WallSeconds, result.Events, value, low, Finite(high), Finite(precision), result.Converged)
        {
            Infinite = result.Estimate.IsInfinite,
            Holds = result.Verdict?.Holds,
        };
    }

    private static double? Finite(double? number) => number is { } some && double.IsFinite(some) ? some : null;
}

/// <param name="IsBadInput">Whether the experiment is at fault.</param>
internal sealed record JobFailure(string Cause, bool IsBadInput);

/// <summary>A job as lists show it.</summary>
/// <param name="Precision">The precision asked for.</param>
internal sealed record JobStatus(
    string Id, JobState State, string Quantity, double Precision, DateTimeOffset Submitted, Progress? Progress,
    JobFailure? Failure)
{
    /// <summary>The half-width falls with the square root of the time.</summary>
    public double? SecondsLeft => State.IsOver() || Progress?.Precision is not { } reached
        ? null
        : Math.Max(0, Progress.Seconds * (Math.Pow(reached / Precision, 2) - 1));
}
