namespace RestartCluster.Core.Kernel;

/// <summary>The counts of some trials. Every measure is a ratio of <see cref="Rewards"/> and <see cref="Base"/>.</summary>
internal sealed record Tally
{
    public static readonly Tally Empty = new();

    /// <summary>Of trials among which one went on for ever, so that the expectation is infinite.</summary>
    public static readonly Tally Infinite = new() { Base = double.PositiveInfinity, Overrun = true };

    public long Events { get; init; }

    /// <summary>Passes over the running trials. A lone trial takes one for each event.</summary>
    public long Turns { get; init; }

    /// <summary>Main trials started.</summary>
    public long Roots { get; init; }

    /// <summary>Steps that earned a reward for the measure's own event.</summary>
    public long Hits { get; init; }

    /// <summary>N: the time, arrivals or paths of the main trials.</summary>
    public double Base { get; init; }

    /// <summary>Σ N_A,w / r_w over the weight levels w, for the measure's event and then for each of its others.</summary>
    public ImmutableArray<double> Rewards { get; init; } = [];

    /// <summary>By weight level. Only the units that count levels add to their events.</summary>
    public ImmutableArray<LevelTally> Levels { get; init; } = [];

    /// <summary>Whether trials were given up because they outgrew every bound. The other counts are then incomplete.</summary>
    public bool Overrun { get; init; }

    public bool IsInfinite => Overrun && double.IsPositiveInfinity(Base);

    public double Reward => Rewards.FirstOrDefault();

    public static Tally operator +(Tally a, Tally b) => new()
    {
        Events = a.Events + b.Events,
        Turns = a.Turns + b.Turns,
        Roots = a.Roots + b.Roots,
        Hits = a.Hits + b.Hits,
        Base = a.Base + b.Base,
        Rewards = Add(a.Rewards, b.Rewards, (x, y) => x + y),
        Levels = Add(a.Levels, b.Levels, (x, y) => new(x.Events + y.Events, x.Entries + y.Entries, x.Hits + y.Hits)),
        Overrun = a.Overrun || b.Overrun,
    };

    /// <summary>The same trials, each with this weight.</summary>
    public Tally Times(double weight) => this with { Base = weight * Base, Rewards = [.. Rewards.Select(r => weight * r)] };

    private static ImmutableArray<T> Add<T>(ImmutableArray<T> a, ImmutableArray<T> b, Func<T, T, T> add) =>
        b.IsEmpty ? a : a.Length < b.Length ? Add(b, a, add) : [.. a.Select((x, i) => i < b.Length ? add(x, b[i]) : x)];
}

/// <param name="Entries">Trials that rose to the level, before they were split; at level 0, the main trials.</param>
internal readonly record struct LevelTally(long Events, long Entries, long Hits);
