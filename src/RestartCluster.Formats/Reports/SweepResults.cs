using System.Globalization;
using System.Text.Json.Nodes;
using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;

namespace RestartCluster.Formats.Reports;

/// <summary>The answers of a sweep so far, in the order of its points.</summary>
internal sealed class SweepResults(Sweep sweep, bool hasVerdicts = false)
{
    private const int MostCurves = 7;

    private readonly List<(ImmutableArray<double> Point, NamedResult Answer)> rows = [];

    public IEnumerable<NamedResult> Answers => rows.Select(row => row.Answer);

    public string CsvHeadings => Table.CsvLine(
    [
        .. sweep.Names, "estimate", "low", "high", "precision", "converged", "method", "seed", "events", "wallSeconds",
        "warnings", .. VerdictHeading,
    ]);

    private string[] VerdictHeading => hasVerdicts ? ["holds"] : [];

    /// <summary>The latest answer, with every digit. What is unknown or unbounded is left empty.</summary>
    public string LatestCsvLine()
    {
        var (point, answer) = rows[^1];
        var (result, estimate) = (answer.Result, answer.Result.Estimate);
        return Table.CsvLine(
        [
            .. point.Select(Sweep.Text), estimate.IsInfinite ? "inf" : Cell(answer.HasEstimate ? estimate.Value : null),
            Cell(estimate.Low), Cell(estimate.High),
            Cell(estimate.Precision), result.Converged ? "true" : "false", result.Method,
            result.Seed.ToString(CultureInfo.InvariantCulture), Cell(result.Events), Cell(Math.Round(result.WallSeconds, 3)),
            string.Join(" | ", result.Warnings),
            .. VerdictOf(result),
        ]);

        static string Cell(double? value) => Figures.Exact(value).Replace('E', 'e');
    }

    public void Add(ImmutableArray<double> point, NamedResult answer) => rows.Add((point, answer));

    public JsonObject ToJson() => ResultJson.Several(rows.Select(row =>
    {
        var json = ResultJson.ToJson(row.Answer);
        json.Insert(1, "parameters", sweep.Names.Zip(row.Point, KeyValuePair.Create).ToJson());
        return json;
    }));

    public Page ToPage()
    {
        // The first parameter runs along the axis, and each combination of the others has a curve.
        var others = sweep with { Names = sweep.Names.RemoveAt(0) };
        var curves = rows.Where(row => row.Answer.HasEstimate)
            .GroupBy(row => others.Label(row.Point.RemoveAt(0)), row => Point.Of(row.Point[0], row.Answer.Result.Estimate))
            .Select(curve => new Curve(curve.Key, [.. curve.OrderBy(point => point.X)]));

        var (first, last) = (rows[0], rows[^1]);
        var page = new Page($"A sweep over {string.Join(" and ", sweep.Names)}")
            .Paragraph($"It runs from {ResultText.Headline(first.Answer)} at {sweep.Label(first.Point)} "
                + $"to {ResultText.Headline(last.Answer)} at {sweep.Label(last.Point)}. "
                + $"{Answers.Count(answer => answer.Result.Converged)} of its {sweep.Points.Length} points converged.")
            .Warnings(rows.SelectMany(row => row.Answer.Result.Warnings.Select(text => $"At {sweep.Label(row.Point)}: {text}")));
        foreach (var some in curves.Chunk(MostCurves))
            page.Chart(new(sweep.Names[0], "estimate", some));
        return page.Table(new(
            [.. sweep.Names, "estimate", "interval", "precision", "converged", "events", "time", .. VerdictHeading],
            [.. rows.Select(row => Row(row.Point, row.Answer))]));
    }

    private static string[] VerdictOf(Result result) => result.Verdict is { } verdict ? [ResultText.Word(verdict)] : [];

    private static string[] Row(ImmutableArray<double> point, NamedResult answer) =>
    [
        .. point.Select(Sweep.Text), .. ResultText.Cells(answer.Result.Estimate), answer.Result.Converged ? "yes" : "no",
        Figures.Count(answer.Result.Events), Figures.Time(answer.Result.WallSeconds), .. VerdictOf(answer.Result),
    ];
}
