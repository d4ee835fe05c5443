using RestartCluster.Core.Audit;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Importance;

/// <summary>
/// One way to find an importance function. Each search makes its own, so a source may keep what it has learned.
/// </summary>
internal interface IImportanceSource
{
    /// <summary>Has the search try whatever functions it finds.</summary>
    Task Suggest(IImportanceSearch search);
}

/// <summary>What a source sees of the search for a plan.</summary>
internal interface IImportanceSearch
{
    PilotContext Pilots { get; }

    ImportancePilot Alternatives { get; }

    /// <summary>Null if the user has switched it off.</summary>
    AuditReport? Audit { get; }

    Candidate? Best { get; }

    /// <summary>What the run is expected to cost with the best plan so far.</summary>
    double Cost { get; }

    /// <summary>Whether a method in the search splits trials by levels.</summary>
    bool MaySplit { get; }

    /// <summary>Has the methods make plans of a suggestion and run them briefly. Returns the last of those.</summary>
    Task<Candidate?> Try(Suggestion suggestion);

    /// <summary>A plan whose paths follow a tilt, or null if no method can run one here.</summary>
    Plan? Following(ChangeOfMeasure tilt);

    /// <summary>No further source is worth asking.</summary>
    void Settle();
}

/// <param name="Name">What it is, for the user.</param>
/// <param name="Importance">Null if it is only a tilt.</param>
internal sealed record Suggestion(string Name, ImportanceFunction? Importance)
{
    /// <summary>Given if the function is on the scale of ln V, or if there are only rates.</summary>
    public ChangeOfMeasure? Tilt { get; init; }

    /// <inheritdoc cref="Candidate.Penalty"/>
    public double Penalty { get; init; } = 1;

    /// <summary>Whether its pilot run decides between it and other plans.</summary>
    public bool IsCompared { get; init; } = true;

    public static Suggestion OfLogValue(string name, ImportanceFunction logValue) => new(name, logValue) { Tilt = new(logValue) };
}
