using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Particles.Clocks;

/// <summary>Whether waiting can open a way to the event that a tilt of single individuals would miss.</summary>
internal static class Waiting
{
    /// <summary>How many times longer a tilt takes services to be, to stand for the wait before them.</summary>
    private static readonly double[] Longer = [1, 1.5, 2.2, 3.3, 5, 8];

    /// <summary>How much more the longest repairs may weigh than the usual ones.</summary>
    private const double MostWeight = 300;

    private const double Step = 0.125, LastHazard = 64;

    /// <summary>Only 1 if nobody waits on the way to the goals.</summary>
    public static double[] Stretches(Stations model, StationSum[] sums) => model.All.Any(
        station => station.IsPooled || station.Servers < Math.Min(station.Capacity, sums.Max(sum => sum.Needed))) ? Longer : [1];

    public static string? Objection(Stations model, StationSum[] sums)
    {
        double needed = sums.Max(sum => sum.Needed);
        if (model.All.FirstOrDefault(s => 2.0 * s.Servers < Math.Min(s.Capacity, Math.Max(needed, 4))) is { } narrow)
            return $"with these laws it needs many servers at each node, and {narrow.Variable} has {narrow.Servers}";
        // With k failures for each repairer, a repair of length t counts as t^k.
        double power = Math.Max(1, sums.Sum(sum => sum.Needed) / model.Crew);
        var lengths = model.All.Where(s => s.IsPooled).Select(s => (Station: s, Length: Length(s.Law, power))).ToArray();
        double usual = lengths.Select(own => Ieee.Log(own.Length)).DefaultIfEmpty().Average();
        return Array.Find(
            lengths,
            own => own.Length > Longer[^1] * own.Station.Law.Mean
                || power * (Ieee.Log(own.Length) - usual) > Ieee.Log(MostWeight))
            is { Station.Variable: var name }
            ? $"a long repair of {name} would hold up the others, which its tilt does not aim for"
            : null;
    }

    // The root of a moment.
    private static double Length(Law law, double power) => law.Mean * Ieee.Pow(
        Enumerable.Range(0, (int)(LastHazard / Step)).Select(i => (i + 0.5) * Step)
            .Sum(hazard => Step * Ieee.Exp(-hazard) * Ieee.Pow(law.TimeAt(hazard) / law.Mean, power)),
        1 / power);
}
