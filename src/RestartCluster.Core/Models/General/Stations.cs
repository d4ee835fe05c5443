using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.General;

/// <summary>
/// A model as individuals that move among stations: customers among nodes, or components between life and repair. Of times
/// that end together, the earliest station's comes first.
/// </summary>
/// <param name="Crew">The servers that the stations which are <see cref="Station.IsPooled"/> share; earlier ones pre-
/// empt.</param>
internal sealed record Stations(ImmutableArray<Station> All, int Crew = int.MaxValue)
{
    /// <summary>Whether only a Poisson stream arrives at a variable's station. Its customers then see time averages.</summary>
    public bool SeesTimeAverages(string place) =>
        All.Where(from => from.Routes.Any(route => route.To >= 0 && All[route.To].Variable == place)).ToArray()
            is [{ IsSource: true, Law.IsMemoryless: true }];
}

/// <param name="Variable">What counts its individuals, if anything does.</param>
/// <param name="Law">Of an individual's time in service.</param>
/// <param name="Routes">Where it goes then; -1 is the way out.</param>
internal sealed record Station(string? Variable, Law Law, ImmutableArray<(int To, double Probability)> Routes)
{
    public int Initial { get; init; }

    public int Servers { get; init; } = int.MaxValue;

    /// <summary>One who finds so many there is lost.</summary>
    public int Capacity { get; init; } = int.MaxValue;

    /// <summary>Whether each individual that leaves is replaced at once, as in a stream of arrivals.</summary>
    public bool IsSource { get; init; }

    public bool IsPooled { get; init; }

    /// <summary>Whether its first individuals may as well be of typical ages, in the long run.</summary>
    public bool StartsAged { get; init; }
}
