using RestartCluster.Core.Estimation;
using RestartCluster.Core.Methods.Exact;
using RestartCluster.Core.Statistics;
using RestartCluster.Formats.Experiments;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Formats.Results;

/// <summary>A result for people: the answer first, then how it was found.</summary>
internal static class ResultText
{
    /// <summary>The JSON and the report have them all.</summary>
    private const int MostComponents = 10;

    public static string Write(NamedResult answer, bool levels = false)
    {
        var result = answer.Result;
        string?[] paragraphs =
        [
            TerminalText.Block([Headline(answer), .. Facts(result).Select(fact => $"  {fact.Name,-14}{fact.Text}")]),
            TerminalText.Block(result.Warnings.Select(warning => $"Warning: {warning}")),
            result.Others.IsEmpty ? null : Others(result).ToText(),
            result.Alternatives.IsEmpty ? null : Alternatives(result).ToText(),
            result.Breakdown is { Sets: [_, ..] sets } ? Shares("cut set", sets).ToText() : null,
            result.Breakdown is { Components: [_, ..] all } ? Shares("component", all.Take(MostComponents)).ToText() : null,
            levels && !result.Levels.IsEmpty ? Levels(result).ToText() : null,
            levels ? TerminalText.Block(Factors(answer)) : null,
            TerminalText.Block(result.Notes.Select(note => $"Note: {note}")),
            result.Plan is null ? null : "# The plan that was used. Paste it into the experiment to skip the search for one.\n"
                + TerminalText.Lines(PlanText.Write(result.Plan)),
        ];
        return string.Join('\n', paragraphs.Where(paragraph => !string.IsNullOrEmpty(paragraph)));
    }

    public static string Headline(NamedResult answer) =>
        answer.Result.Verdict is { } verdict ? $"{answer.Quantity} is {Word(verdict)}"
        : answer.HasEstimate
        ? $"{answer.Quantity} = {WithUnit(answer)}{(answer.Result.Converged ? "" : " (not converged)")}"
        : $"{answer.Quantity}: no estimate, because the event was not seen";

    /// <summary>The estimate, and its unit if it has one.</summary>
    public static string WithUnit(NamedResult answer) =>
        Value(answer.Result.Estimate) + (answer.Unit is null || answer.Result.Estimate.IsInfinite ? "" : $" {answer.Unit}");

    public static string Word(Verdict verdict) => verdict.Holds switch { true => "true", false => "false", null => "undecided" };

    public static IEnumerable<(string Name, string Text)> Facts(Result result)
    {
        string kind = result.Method == ExactMethod.Word ? "bounds" : $"{Short(100 * result.Confidence)}% interval";
        if (result is { Verdict: not null, Estimate.Precision: not null })
            yield return ("value", Value(result.Estimate));
        if (!result.Estimate.IsInfinite)
            yield return (kind, Interval(result.Estimate));
        if (result.Estimate is { IsInfinite: false, Precision: { } precision })
            yield return ("precision", Percent(precision));
        if (result.Nines is { } nines)
            yield return ("nines", Number(nines, nines < 10 ? 2 : 3));
        if (result.Method == ExactMethod.Word)
        {
            yield return ("method", result.Method);
            yield return ("time", Time(result.WallSeconds));
            yield break;
        }

        yield return ("method", $"{result.Method}, seed {result.Seed}");
        yield return ("events", $"{Count(result.Events)} ({Count(result.PilotEvents)} in pilot runs)");
        yield return ("replications", Count(result.Replications));
        if (result.EffectiveSampleSize is { } size)
            yield return ("sample size", $"{Number(size)} effective");
        yield return ("time", Time(result.WallSeconds));
    }

    /// <summary>The gain over crude simulation, and what keeps it from the ideal.</summary>
    public static IEnumerable<string> Factors(NamedResult answer)
    {
        if (answer.MeasuredGain is { } gain)
            yield return $"Gain over crude simulation: about {Number(gain, 2)} in events.";
        if (Efficiency.Of(answer.Result) is not { } efficiency)
            yield break;
        yield return $"Gain over crude simulation: at least {Number(efficiency.Gain, 2)} in events, "
            + $"of an ideal {Number(Efficiency.IdealGain(efficiency.HitProbability), 2)}. The inefficiency factors:";
        yield return $"  f_V = {Number(efficiency.Importance),-8}the importance function, and hits that come in bursts";
        yield return $"  f_R = {Number(efficiency.Retrials),-8}the retrials";
        yield return $"  f_T = {Number(efficiency.Thresholds),-8}the thresholds";
        if (answer.Overhead is { } overhead)
            yield return $"  f_O = {Number(overhead, 2),-8}the time of an event, over its time in crude simulation";
    }

    public static Table Others(Result result) => new(
        ["event", "estimate", "interval", "precision"],
        [.. result.Others.Select(other => Cells(other.Estimate).Prepend(other.Name).ToArray())]);

    public static Table Alternatives(Result result) => new(
        ["alternative", "share"],
        [.. result.Alternatives.OrderByDescending(a => a.Share).Select(a => new[] { a.Event, Percent(a.Share) })]);

    public static Table Shares(string heading, IEnumerable<FailureShare> parts) => new(
        [heading, "share", "interval"],
        [.. parts.Select(part => (part.Names, Percent: part.Share.Map(share => 100 * share))).Select(row => new[]
        {
            string.Join(" + ", row.Names), $"{Number(row.Percent.Value)}%", $"[{Number(row.Percent.Low)}, {Number(row.Percent.High)}]%",
        })]);

    public static Table Levels(Result result) => new(
        ["level", "threshold", "retrials", "entries", "hits", "P(i | i-1)", "effort"],
        [
            .. result.Levels.Select((level, i) => new[]
            {
                Count(i), Short(level.Threshold), Short(level.Retrials), Count(level.Entries), Count(level.Hits),
                Number(level.ConditionalProbability), Percent(level.EffortShare),
            }),
        ]);

    /// <summary>The estimate, its interval and its precision.</summary>
    public static string[] Cells(Estimate estimate) =>
    [
        estimate is { Value: 0, Precision: null } ? "not seen" : Value(estimate), Interval(estimate), Percent(estimate.Precision),
    ];
}
