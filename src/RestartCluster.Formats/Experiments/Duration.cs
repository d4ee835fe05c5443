using System.Globalization;
using System.Text.RegularExpressions;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>Reads a length of real time: <c>90s</c>, <c>10 min</c>, <c>1h30m</c>, or a number of seconds.</summary>
internal static partial class Duration
{
    // Timers cannot wait for 50 days.
    private const int MostDays = 45;

    public static TimeSpan Read(Entry entry)
    {
        string text = entry.Text();
        var match = Parts().Match(text);
        double seconds = match.Success
            ? match.Groups["number"].Captures.Zip(match.Groups["unit"].Captures, Seconds).Sum()
            : entry.Number();
        return seconds is > 0 and <= MostDays * 86_400
            ? TimeSpan.FromSeconds(seconds)
            : throw entry.Error(
                $"the time limit must be above zero and at most {MostDays} days, but is {InputException.Quote(text)}");

        double Seconds(Capture number, Capture unit) =>
            double.Parse(number.Value, CultureInfo.InvariantCulture) * SecondsIn(unit.Value, entry);
    }

    private static double SecondsIn(string unit, Entry entry) => Unit.Find(unit.ToLowerInvariant()) is { Power: 1 } found
        ? found.Seconds
        : throw entry.Error($"unknown unit of time {InputException.Quote(unit)}; use ms, s, m, h or d");

    [GeneratedRegex(@"^(?>(?<number>-?[0-9]*\.?[0-9]{1,20}([eE][-+]?[0-9]+)?)\s*(?<unit>[a-zA-Z]+)\s*)+$")]
    private static partial Regex Parts();
}
