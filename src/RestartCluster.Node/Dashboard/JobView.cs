using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Reports;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Control;
using RestartCluster.Node.Jobs;

namespace RestartCluster.Node.Dashboard;

/// <summary>All that the dashboard shows of one job. What a job does not have yet is null or empty.</summary>
internal sealed record JobView(string Headline)
{
    public bool HasResult { get; init; }

    public IReadOnlyList<string[]> Facts { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>As SVG.</summary>
    public string? Convergence { get; init; }

    public Table? Others { get; init; }

    public Table? Levels { get; init; }

    public string? Plan { get; init; }

    public static async Task<JobView> ReadAsync(IControl control, string id, CancellationToken token)
    {
        var job = await control.StatusAsync(id, token);
        if (job.Failure is { } failure)
            return new(job.Quantity) { Warnings = [$"The job failed: {failure.Cause}"] };
        if (job.Progress is null)
            return new($"{job.Quantity}: {(job.State.IsOver() ? "no result" : "no estimate yet")}");

        var answer = ResultJson.Read(await control.ResultAsync(id, token));
        var result = answer.Result;
        return new(job.State.IsOver() ? ResultText.Headline(answer) : SoFar(answer))
        {
            HasResult = true,
            Facts = [.. ResultText.Facts(result).Select(fact => new[] { fact.Name, fact.Text })],
            Warnings = result.Warnings,
            Convergence = (result.History.IsEmpty ? Plot(await control.TraceAsync(id, token), job) : Plot(result)).ToSvg(),
            Others = result.Others.IsEmpty ? null : ResultText.Others(result),
            Levels = result.Levels.IsEmpty ? null : ResultText.Levels(result),
            Plan = result.Plan is null
                ? null
                : string.Concat(result.Notes.Select(note => $"# {note}\n")) + PlanText.Write(result.Plan),
        };
    }

    private static string SoFar(NamedResult answer) => answer.HasEstimate
        ? $"{answer.Quantity} ≈ {Figures.Value(answer.Result.Estimate)} so far"
        : $"{answer.Quantity}: no estimate yet";

    private static Chart Plot(Result ended) =>
        Plot("replications", ended.History.Select(past => Point.Of(past.Replications, past.Estimate)));

    // The trace is thinned, so it may lack the latest report.
    private static Chart Plot(ImmutableArray<Progress> trace, JobStatus job) => Plot(
        "events",
        trace.Append(job.Progress!).Where(past => past.Precision is not null).DistinctBy(past => past.Events)
            .OrderBy(past => past.Events).Select(past => new Point(past.Events, past.Estimate, past.Low, past.High)));

    private static Chart Plot(string xTitle, IEnumerable<Point> points) =>
        new(xTitle, "estimate", new Curve("estimate", [.. points]));
}
