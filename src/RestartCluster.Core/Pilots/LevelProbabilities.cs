using RestartCluster.Core.Kernel;

namespace RestartCluster.Core.Pilots;

/// <summary>What a level pilot found out about an importance function, level by level.</summary>
/// <param name="Levels">From level 0, which has no threshold, up to the last level that is worth one.</param>
/// <param name="LogHits">ln of the steps of a main trial that earn; minus infinity if the event was not reached.</param>
/// <param name="LogReward">ln of the reward of a main trial.</param>
internal sealed record LevelProbabilities(ImmutableArray<Level> Levels, double LogHits, double LogReward)
{
    public bool ReachesEvent => double.IsFinite(LogHits);

    /// <summary>Whether the pilot ended because it found no way further up.</summary>
    public bool IsStuck { get; init; }

    /// <summary>Whether the importance took whole values only.</summary>
    public bool IsWhole { get; init; }

    /// <summary>The levels explored above the last that is worth a threshold.</summary>
    public ImmutableArray<Level> Beyond { get; init; } = [];

    public IEnumerable<Level> Explored => Levels.Concat(Beyond);

    /// <summary>To save memory, with the states of its first level and so many entrances to its last.</summary>
    public LevelProbabilities Thinned(int most) => this with
    {
        Levels = [.. Levels.Select((level, i) => i == 0 ? level
            : level with { Samples = SavedStates.None, Inflow = i == Levels.Length - 1 ? level.Inflow!.Thinned(most) : null })],
        Beyond = [],
    };

    /// <summary>The model's variables in sampled states, about as many from each level, from level 0 up.</summary>
    public IEnumerable<(double[] State, Level Level)> States(int variables)
    {
        int each = Math.Max(16, 8192 / (Levels.Length + Beyond.Length));
        return Explored.SelectMany(level => Variables(level.Samples, variables, each).Select(state => (state, level)));
    }

    /// <summary>The model's variables in <paramref name="count"/> evenly spread rows.</summary>
    public static IEnumerable<double[]> Variables(SavedStates states, int variables, int count) => Enumerable
        .Range(0, states.Count > 0 ? count : 0)
        .Select(
            i => Array.ConvertAll(states[(int)((long)i * states.Count / count)][..variables].ToArray(), word => (double)word));

    /// <summary>ln of the share of steps at or above an importance: on a straight line between levels, and beyond them.</summary>
    public double LogShare(double importance) =>
        Along(importance, level => level.Threshold, level => level.LogSteps - Levels[0].LogSteps);

    /// <summary>The inverse of <see cref="LogShare"/>.</summary>
    public double ImportanceAt(double logShare) =>
        Along(-logShare, level => Levels[0].LogSteps - level.LogSteps, level => level.Threshold);

    private double Along(double x, Func<Level, double> from, Func<Level, double> to)
    {
        if (Levels.Length == 1)
            return to(Levels[0]);
        int above = 1;
        while (above < Levels.Length - 1 && from(Levels[above]) < x)
            above++;
        var (a, b) = (Levels[above - 1], Levels[above]);
        return from(b) > from(a) ? to(a) + ((to(b) - to(a)) * Math.Max(0, x - from(a)) / (from(b) - from(a))) : to(b);
    }
}

/// <param name="Threshold">For level 0, the least importance seen.</param>
/// <param name="LogEntries">ln of how often a main trial rises to the threshold, without splitting.</param>
/// <param name="LogSteps">ln of the steps that it takes at or above the threshold.</param>
/// <param name="Samples">States of those steps.</param>
internal sealed record Level(double Threshold, double LogEntries, double LogSteps, SavedStates Samples)
{
    /// <summary>ln of what a main trial earns at or above the threshold.</summary>
    public double LogReward { get; init; }

    /// <summary>ln of the steps in which it does.</summary>
    public double LogHits { get; init; }

    /// <summary>Whether the pilot saw enough of them to go by.</summary>
    public bool IsReliable { get; init; }

    /// <summary>ln of what a main trial adds to the base at or above the threshold.</summary>
    public double LogBase { get; init; }

    /// <summary>The steps that a trial takes for each entry.</summary>
    public double Stay => Ieee.Exp(LogSteps - LogEntries);

    /// <summary>What trials that were given up would still have added, if the pilot measured that.</summary>
    public Level? Lasting { get; init; }

    /// <summary>How trials come to it. Null for main trials at their start.</summary>
    public Inflow? Inflow { get; init; }

    /// <summary>ln of how many of a pilot's trials make up for one main trial.</summary>
    public double LogTrials => Inflow?.LogEntries ?? LogEntries;
}

/// <param name="States">In which trials enter a level.</param>
/// <param name="LogEntries">ln of how often a main trial does.</param>
internal sealed record Inflow(SavedStates States, double LogEntries)
{
    /// <summary>If they enter by a rare step, the states before it.</summary>
    public SavedStates? Sources { get; init; }

    /// <summary>For states of the long run, the steps that each stands for. To start above a threshold is no entry.</summary>
    public long? SettledSteps { get; init; }

    public Inflow Thinned(int most) => this with { States = States.Evenly(most), Sources = Sources?.Evenly(most) };
}
