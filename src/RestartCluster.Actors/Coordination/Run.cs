using RestartCluster.Core.Estimation;

namespace RestartCluster.Actors.Coordination;

/// <summary>What a coordinator is to do.</summary>
/// <param name="Name">Unique to this run. The workers hold the experiment under it.</param>
/// <param name="Read">Called on the estimate aggregator's own thread, since a large model takes a while.</param>
/// <param name="Report">Called on that thread too. <see cref="RunEnded"/> or <see cref="RunFailed"/> comes last.</param>
internal sealed record Run(string Name, Func<Experiment> Read, Action<RunReport> Report)
{
    public Checkpoint? Checkpoint { get; init; }

    /// <summary>Where the pilots' answers are kept, if they are to outlast the run.</summary>
    public IPilotAnswers? PilotAnswers { get; init; }

    /// <summary>The time that earlier runs spent on the checkpoint.</summary>
    public TimeSpan Spent { get; init; }

    /// <summary>Ends the run with the result so far.</summary>
    public CancellationToken Interrupt { get; init; }
}

internal abstract record RunReport(string Run);

/// <param name="UnitsRetried">Assignments handed out again because they were lost, late or failed.</param>
internal sealed record RunProgressed(string Run, Result Result, Checkpoint? Checkpoint, long UnitsRetried) : RunReport(Run);

internal sealed record RunEnded(string Run, Result Result, Checkpoint? Checkpoint) : RunReport(Run);

internal sealed record RunFailed(string Run, Exception Cause) : RunReport(Run);

/// <summary>Tells a coordinator all the workers that hold its experiment now, and the threads of each.</summary>
internal sealed record UseWorkers(ImmutableDictionary<string, int> Threads);
