using System.Text.Json.Nodes;
using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Results;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Formats.Reports;

/// <summary>What several methods made of one problem.</summary>
/// <param name="Refusals">The methods that do not suit it, and why.</param>
internal sealed record Comparison(
    IReadOnlyList<(string Method, NamedResult Answer)> Runs, IReadOnlyList<(string Method, string Reason)> Refusals)
{
    private const string Legend =
        "Work is events × precision², without the pilot runs; it does not depend on the length of a run. "
        + "Less is better.";

    public string Quantity => Runs[0].Answer.Quantity;

    public IEnumerable<string> Warnings =>
        Runs.SelectMany(run => run.Answer.Result.Warnings.Select(text => $"{run.Method}: {text}")).Concat(Disagreements());

    private IEnumerable<string> Remarks =>
        Refusals.Select(refusal => $"{refusal.Method} was not run: {refusal.Reason}").Prepend(Legend);

    public static double? Work(Result result) =>
        (result.Events - result.PilotEvents) * result.Estimate.Precision * result.Estimate.Precision;

    public string ToText() => $"{TerminalText.Line(Quantity)}\n\n{ToTable().ToText()}\n"
        + TerminalText.Block(Remarks.Concat(Warnings.Select(text => $"Warning: {text}")));

    public JsonObject ToJson()
    {
        var json = ResultJson.Several(Runs.Select(run =>
        {
            var result = ResultJson.ToJson(run.Answer);
            result.Insert(1, "name", run.Method);
            result.Insert(2, "work", JsonValues.Finite(Work(run.Answer.Result)));
            return result;
        }));
        json["refused"] = Refusals.ToJson(refusal => new JsonObject { ["name"] = refusal.Method, ["reason"] = refusal.Reason });
        json["warnings"] = Disagreements().ToJson(text => text);
        return json;
    }

    public Page ToPage()
    {
        var seen = Runs.Where(run => run.Answer.HasEstimate).ToList();
        string[] names = [.. seen.Select(run => run.Method)];
        Curve estimates = new("estimate", [.. seen.Select((run, i) => Point.Of(i, run.Answer.Result.Estimate))]);
        Curve work = new("work", [.. seen.Select((run, i) => new Point(i, Work(run.Answer.Result) ?? double.NaN))]);

        var page = new Page($"Methods compared on {Quantity}");
        if (Runs.Where(run => run.Answer.Result.Converged).OrderBy(run => Work(run.Answer.Result)).ToList() is [var best, ..])
            page.Paragraph(
                $"Of the methods that converged, {best.Method} took the least work; it gave {ResultText.Headline(best.Answer)}.");
        page.Warnings(Warnings).Table(ToTable());
        foreach (string remark in Remarks)
            page.Paragraph(remark);
        return page
            .Heading("Estimates and their intervals").Chart(new("method", "estimate", estimates) { Categories = names })
            .Heading("Work").Chart(new("method", "events × precision²", work) { Categories = names });
    }

    private Table ToTable() => new(
        ["method", "estimate", "interval", "precision", "converged", "events", "time", "work"],
        [.. Runs.Select(run => Row(run.Method, run.Answer.Result))]);

    private static string[] Row(string method, Result result) =>
    [
        method, .. ResultText.Cells(result.Estimate), result.Converged ? "yes" : "no", Number(result.Events, 2),
        Time(result.WallSeconds), Number(Work(result), 2),
    ];

    // At 95% confidence, honest intervals are this far apart less than once in 10,000 times.
    private IEnumerable<string> Disagreements() =>
        from i in Enumerable.Range(0, Runs.Count)
        from other in Runs.Skip(i + 1)
        let a = Runs[i].Answer.Result
        let b = other.Answer.Result
        where a.Converged && b.Converged
        where Math.Abs(a.Estimate.Value - b.Estimate.Value) > double.Hypot(
            a.Estimate.High - a.Estimate.Low, b.Estimate.High - b.Estimate.Low)
        select $"{Runs[i].Method} and {other.Method} differ by more than chance explains; "
            + "the lower one may be missing a way to the event";
}
