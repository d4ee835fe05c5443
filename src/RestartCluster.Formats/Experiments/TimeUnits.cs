using RestartCluster.Core.Measures;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;
using static System.FormattableString;

namespace RestartCluster.Formats.Experiments;

/// <summary>The unit in which an experiment that has units counts its times.</summary>
internal static class TimeUnits
{
    /// <summary>
    /// The one in the measure, or else the longest in the file for a mean time and the shortest for all else. Options count only
    /// if the file has none, so that every point of a sweep has the same.
    /// </summary>
    public static Unit Choose(Section root, IEnumerable<string> options)
    {
        var measure = root["measure"]?.Value as Mapping;
        bool isLong = Texts(measure).Any(text => Keywords.Match(text, ["mean-time"]) is not null);
        IEnumerable<string>[] places =
        [
            measure?.Pairs.Where(pair => Keywords.Match(pair.Key.Text, ["within", "exceeds"]) is not null)
                .SelectMany(pair => Texts(pair.Value)) ?? [],
            Texts(root["model"]?.Value).Concat(Texts(root["parameters"]?.Value)),
            options,
        ];
        var found = places.Select(texts => texts.SelectMany(Unit.In).Select(AsTime).OrderBy(unit => unit.Seconds).ToList())
            .FirstOrDefault(units => units.Count > 0) ?? [Unit.Hour];
        return isLong ? found[^1] : found[0];
    }

    public static bool GivesTime(Measure measure) => measure is MeanTime or DelayQuantile;

    /// <summary>The measure's symbol, with the unit after the time in it.</summary>
    public static string WithUnit(Measure measure, Unit? unit)
    {
        double? time = GivesTime(measure) ? null : (measure as Reach)?.Within ?? (measure as Delay)?.Exceeds;
        return unit is null || time is null
            ? measure.Symbol
            : measure.Symbol[..measure.Symbol.LastIndexOf(' ')] + Invariant($" {time:G12} {unit.Name})");
    }

    private static Unit AsTime(Unit unit) => unit.Power > 0 ? unit : unit.Seconds > 1 ? Unit.Hour : Unit.Second;

    private static IEnumerable<string> Texts(Element? element) => element switch
    {
        Scalar scalar => [scalar.Text],
        Sequence list => list.Items.SelectMany(Texts),
        Mapping mapping => mapping.Pairs.SelectMany(pair =>
            pair is { Key.Text: "unit", Value: Scalar unit } ? [$"1 {unit.Text}"] : Texts(pair.Value)),
        _ => [],
    };
}
