using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Pilots;

/// <summary>A plan that has had its pilot run.</summary>
/// <param name="Name">What it is, for the user.</param>
/// <param name="Penalty">How many times cheaper it must look than a plan whose importance is known to be sound.</param>
internal sealed record Candidate(string Name, PilotRun Run, double Penalty = 1)
{
    /// <summary>The penalty of a function that may miss a way to the event altogether.</summary>
    public const double Unchecked = 30;

    /// <summary>A run that costs less than this is over before a better plan could be found.</summary>
    public const double Instant = 1e8;

    /// <summary>Stands for a number of paths that no run reaches, so that such plans still compare by their work.</summary>
    private const double MostPaths = 1e30;

    /// <summary>For a plan with thresholds.</summary>
    public LevelProbabilities? Levels { get; init; }

    /// <summary>What the audit found it to sample seldom.</summary>
    public Unsampled? Unsampled { get; init; }

    /// <summary>The work of its run, or more if it needs more paths to sample all that matters.</summary>
    public double Work(double precision) =>
        Run.Work * Math.Max(1, Math.Min(Unsampled?.PathsNeeded(precision) ?? 0, MostPaths) / Run.PathsFor(precision));
}
