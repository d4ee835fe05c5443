namespace RestartCluster.Core.Kernel;

/// <summary>Trials to run under one program.</summary>
/// <param name="Key">Seeds their random stream. It derives from the seed and their place in the run, never from a clock.</param>
/// <param name="Roots">Main trials to start afresh.</param>
/// <param name="Saved">Trials to continue: the columns of each, and then how many trials start from it.</param>
internal record TrialSet(ulong Key, long Roots, SavedStates Saved)
{
    /// <summary>Null to split trials as the plan says; otherwise they run unsplit within these bounds.</summary>
    public Stage? Stage { get; init; }

    /// <summary>Whether to count the events by level as well, which is slower.</summary>
    public bool CountsLevels { get; init; }

    /// <summary>How many of the visited states to keep, evenly spread over the events. Up to twice as many come back.</summary>
    public int Samples { get; init; }

    /// <summary>For pilots: the events after which the unit gives up and reports an overrun; 0 sets no limit.</summary>
    public long MostEvents { get; init; }
}

/// <summary>A stretch of importance through which trials run unsplit, for pilots and the stage-by-stage methods.</summary>
/// <param name="Floor">A trial that falls below this ends, or under a stage-by-stage method plays roulette.</param>
/// <param name="Ceiling">A trial that rises to this leaves its entrance state.</param>
internal sealed record Stage(double Floor, double Ceiling)
{
    /// <summary>Whether a trial ends at its first entrance, or goes on and may enter again.</summary>
    public bool EndsAtCeiling { get; init; }

    /// <summary>After so many steps a trial ends and leaves its state as if it had entered; 0 sets no limit.</summary>
    public long MostSteps { get; init; }

    /// <summary>The value of <see cref="StageBranching.Choice"/>.</summary>
    public int Choice { get; init; }
}
