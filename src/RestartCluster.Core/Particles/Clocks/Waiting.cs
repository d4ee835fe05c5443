using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Particles.Clocks;

/// <summary>Whether waiting can open a way to the event that a tilt of single individuals would miss.</summary>
internal static class Waiting
{
    /// <summary>The most that the tilt stretches services, to stand for the wait before them.</summary>
    public const double MostStretch = 8;

    /// <summary>How much more the longest repairs may weigh than the usual ones.</summary>
    private const double MostWeight = 300;

    private const double Step = 0.125, LastHazard = 64;

    /// <summary>Whether anybody waits on the way to the goals.</summary>
    public static bool Occurs(Stations model, StationSum[] sums) => model.All.Any(station => station.IsPooled)
        ? model.Crew < sums.Sum(sum => sum.Needed)
        : model.All.Any(station => station.Servers < Math.Min(station.Capacity, sums.Max(sum => sum.Needed)));

    public static string? Objection(Stations model, StationSum[] sums)
    {
        double needed = sums.Max(sum => sum.Needed);
        if (model.All.FirstOrDefault(s => 2.0 * s.Servers < Math.Min(s.Capacity, Math.Max(needed, 4))) is { } narrow)
            return $"with these laws it needs many servers at each node, and {narrow.Variable} has {narrow.Servers}";
        // With k failures for each repairer, a repair of length t counts as t^k.
        double power = Math.Max(1, sums.Sum(sum => sum.Needed) / model.Crew);
        var lengths = model.All.Where(s => s.IsPooled).Select(s => (Station: s, Length: Length(s.Law, power))).ToArray();
        double usual = lengths.Select(own => Math.Log(own.Length)).DefaultIfEmpty().Average();
        return Array.Find(
            lengths,
            own => own.Length > MostStretch * own.Station.Law.Mean || power * (Math.Log(own.Length) - usual) > Math.Log(MostWeight))
            is { Station.Variable: var name }
            ? $"a long repair of {name} would hold up the others, which its tilt does not aim for"
            : null;
    }

    // The root of a moment.
    private static double Length(Law law, double power) => law.Mean * Math.Pow(
        Enumerable.Range(0, (int)(LastHazard / Step)).Select(i => (i + 0.5) * Step)
            .Sum(hazard => Step * Math.Exp(-hazard) * Math.Pow(law.TimeAt(hazard) / law.Mean, power)),
        1 / power);
}
