using System.Globalization;
using System.Text.Json.Nodes;
using RestartCluster.Core.Measures;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;

namespace RestartCluster.Formats.Reports;

/// <summary>The answers of a sweep so far, in the order of its points.</summary>
/// <param name="any">The experiment at one of them, which tells what further columns there are.</param>
internal sealed class SweepResults(Sweep sweep, LocatedExperiment? any = null)
{
    private const int MostCurves = 7;

    private readonly List<(ImmutableArray<double> Point, NamedResult Answer)> rows = [];

    public IEnumerable<NamedResult> Answers => rows.Select(row => row.Answer);

    public string CsvHeadings => Table.CsvLine(
    [
        .. sweep.Names.Select(sweep.Heading), "estimate", "low", "high", "precision", "converged", "method", "seed",
        "events", "wallSeconds", "warnings", .. MoreHeadings,
    ]);

    private string[] MoreHeadings =>
        any?.Experiment.Measure is Derived { Test: not null } ? ["holds"] : any?.ResultUnit is null ? [] : ["unit"];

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
            .. MoreCells(answer),
        ]);

        static string Cell(double? value) => Figures.Exact(value).Replace('E', 'e');
    }

    public void Add(ImmutableArray<double> point, NamedResult answer) => rows.Add((point, answer));

    public JsonObject ToJson() => ResultJson.Several(rows.Select(row =>
    {
        var json = ResultJson.ToJson(row.Answer);
        json.Insert(1, "parameters", sweep.Names.Zip(row.Point, KeyValuePair.Create).ToJson());
        if (sweep.Names.Where(name => sweep.UnitOf(name) is not null).ToList() is [_, ..] measured)
            json.Insert(
                2, "units", new JsonObject(measured.Select(name => KeyValuePair.Create(name, (JsonNode?)sweep.UnitOf(name)))));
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
            page.Chart(new(sweep.Heading(sweep.Names[0]), "estimate", some));
        return page.Table(new(
            [.. sweep.Names.Select(sweep.Heading), "estimate", "interval", "precision", "converged",
                "events", "time", .. MoreHeadings],
            [.. rows.Select(row => Row(row.Point, row.Answer))]));
    }

    private static string[] MoreCells(NamedResult answer) =>
        answer.Result.Verdict is { } verdict ? [ResultText.Word(verdict)] : answer.Unit is { } unit ? [unit] : [];

    private static string[] Row(ImmutableArray<double> point, NamedResult answer) =>
    [
        .. point.Select(Sweep.Text), .. ResultText.Cells(answer.Result.Estimate), answer.Result.Converged ? "yes" : "no",
        Figures.Count(answer.Result.Events), Figures.Time(answer.Result.WallSeconds), .. MoreCells(answer),
    ];
}
