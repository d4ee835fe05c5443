using System.Text.RegularExpressions;

namespace RestartCluster.Formats.Expressions;

/// <summary>A unit of time, or of a rate.</summary>
/// <param name="Seconds">The length of the time; for a rate, of the time in which it counts one.</param>
/// <param name="Power">1 for a time, and -1 for a rate.</param>
internal sealed partial record Unit(string Name, double Seconds, int Power, params string[] Spellings)
{
    private const double Hours = 3600, Days = 24 * Hours, Years = 365.25 * Days;

    public static readonly Unit Second = new("s", 1, 1, "sec", "secs", "second", "seconds");
    public static readonly Unit Hour = new("h", Hours, 1, "hr", "hrs", "hour", "hours");

    public static readonly ImmutableArray<Unit> All =
    [
        new("ns", 1e-9, 1, "nanosecond", "nanoseconds"),
        new("us", 1e-6, 1, "µs", "μs", "microsecond", "microseconds"),
        new("ms", 1e-3, 1, "msec", "millisecond", "milliseconds"),
        Second,
        new("min", 60, 1, "m", "mins", "minute", "minutes"),
        Hour,
        new("days", Days, 1, "d", "day"),
        new("weeks", 7 * Days, 1, "w", "wk", "week"),
        new("months", Years / 12, 1, "mo", "month"),
        new("years", Years, 1, "y", "yr", "yrs", "year"),
        new("FIT", 1e9 * Hours, -1, "FITs"),
        new("Hz", 1, -1),
    ];

    public static string Names => string.Join(", ", All.Select(unit => unit.Name));

    /// <summary>Letter case is free, except that M and Ms could be taken for millions or months.</summary>
    public static Unit? Find(string word) => word is "M" or "Ms" ? null : All.FirstOrDefault(unit =>
        unit.Spellings.Append(unit.Name).Contains(word, StringComparer.OrdinalIgnoreCase));

    /// <summary>The units that a text seems to use. It serves only to choose one in which to count.</summary>
    public static IEnumerable<Unit> In(string text) =>
        Candidates().Matches(text).Select(found => Find(found.Groups[1].Value)).OfType<Unit>();

    /// <summary>How many of another unit of time it is, or for a rate how many in that time.</summary>
    public double In(Unit other) => Power > 0 ? Seconds / other.Seconds : other.Seconds / Seconds;

    /// <summary>What follows a number that is this unit to a power of 1 or -1.</summary>
    public string Suffix(double power) => power == Power ? $" {Name}" : $"/{Name}";

    [GeneratedRegex(@"(?:[0-9)/]|\bper|\w(?= \p{L}{3})) *(\p{L}+)(?![\p{L}_(])")]
    private static partial Regex Candidates();
}
