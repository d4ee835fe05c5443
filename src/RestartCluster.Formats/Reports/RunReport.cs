using RestartCluster.Core.Estimation;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Statistics;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Formats.Reports;

/// <summary>The page for one run, or for one run per property.</summary>
internal static class RunReport
{
    public static Page Write(IReadOnlyList<(NamedResult Answer, ExperimentSource? Source)> runs)
    {
        var page = new Page(runs is [var only] ? ResultText.Headline(only.Answer) : $"{runs.Count} properties");
        foreach (var (answer, source) in runs)
        {
            if (runs.Count > 1)
                page.Heading(ResultText.Headline(answer));
            Describe(page, answer, source);
            if (source is not null)
                page.Repeat("run", source, withFiles: ReferenceEquals(source, runs[^1].Source));
        }

        return page;
    }

    private static void Describe(Page page, NamedResult answer, ExperimentSource? source)
    {
        var result = answer.Result;
        page.Paragraph(Sentence(answer)).Warnings(result.Warnings);
        page.Table(new(["run", ""], [.. ResultText.Facts(result).Select(fact => new[] { fact.Name, fact.Text })]));
        if (answer.HasEstimate && !result.History.IsEmpty)
        {
            Point[] history = [.. result.History.Select(past => Point.Of(past.Replications, past.Estimate))];
            page.Heading("Convergence")
                .Paragraph("The estimate and its interval as the replications came in. Sudden jumps would be a reason for doubt.")
                .Chart(new("replications", "estimate", new Curve("estimate", history)));
        }

        if (!result.Others.IsEmpty)
        {
            Point[] tail = [.. result.Others.Where(o => o.X is not null).Select(o => Point.Of(o.X!.Value, o.Estimate))];
            var (x, y) = result.Others[^1].Name.StartsWith(Delay.CurveName, StringComparison.Ordinal)
                ? ("time", "share of longer delays")
                : ("x", "P(X ≥ x)");
            page.Heading(tail.Length > 0 ? "Tail" : "Other events")
                .Chart(new(x, y, new Curve("tail", tail)) { LinearX = true })
                .Table(ResultText.Others(result));
        }

        if (!result.Alternatives.IsEmpty)
            page.Heading("Alternatives").Table(ResultText.Alternatives(result));

        if (result.Breakdown is { } breakdown)
            DescribeFailures(page, breakdown, source?.Read());

        if (!result.Levels.IsEmpty)
        {
            Point[] effort = [.. result.Levels.Select((level, i) => new Point(i, 100 * level.EffortShare))];
            page.Heading("Levels")
                .Paragraph("A good plan spreads the effort evenly over the levels.")
                .Chart(new("level", "share of the events (%)", new Curve("effort", effort)) { LinearX = true, FromZero = true })
                .Table(ResultText.Levels(result));
        }

        if (ResultText.Factors(answer).ToList() is [_, ..] factors)
            page.Heading("Efficiency").Code(string.Join('\n', factors));

        if (result.Plan is not null)
        {
            page.Heading("Plan");
            foreach (string note in result.Notes)
                page.Paragraph(note);
            page.Code(PlanText.Write(result.Plan));
        }
    }

    private static void DescribeFailures(Page page, Breakdown breakdown, Experiment? experiment)
    {
        page.Heading("How the system fails")
            .Paragraph("A cut set is a smallest set of components whose failures bring the system down. "
                + "A component has the shares of all the cut sets that it is in.")
            .Table(ResultText.Shares("cut set", breakdown.Sets));
        if (experiment is { Model: FaultTreeModel { Graph: var graph } } && graph.NodeOf(experiment.Measure.Event) is { } top)
        {
            page.Paragraph("The darker a component, the larger its share. A gate has the shade of the darkest component below it.")
                .Image("the fault tree, shaded by the shares", TreeDrawing.ToSvg(graph, top, breakdown));
        }

        page.Table(ResultText.Shares("component", breakdown.Components));
    }

    private static string Sentence(NamedResult answer)
    {
        var (estimate, confidence) = (answer.Result.Estimate, Short(100 * answer.Result.Confidence));
        if (answer.Result.Verdict is not null)
            return $"{ResultText.Headline(answer)}: with {confidence}% confidence its value lies in {Interval(estimate)}.";
        if (!answer.HasEstimate)
            return $"There is no estimate of {answer.Quantity}, because the run ended before it saw the event.";
        if (estimate.IsInfinite)
            return $"{answer.Quantity} has no finite value. {string.Join(' ', answer.Result.Notes)}";
        string caveat = answer.Result.Converged ? "" : " The run did not converge, so the interval may be too narrow.";
        return $"{answer.Quantity} is about {ResultText.WithUnit(answer)}: "
            + $"with {confidence}% confidence it lies in {Interval(estimate)}.{caveat}";
    }
}
