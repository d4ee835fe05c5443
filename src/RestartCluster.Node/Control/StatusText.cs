using RestartCluster.Core.Statistics;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Jobs;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Node.Control;

/// <summary>Jobs and nodes for people to read.</summary>
internal static class StatusText
{
    public static string Line(JobStatus job)
    {
        string?[] parts =
        [
            job.Progress is { Holds: not null } or { Infinite: true } ? $"{job.Quantity} is {Estimate(job)}"
                : job.Progress?.Precision is { } reached ? $"{job.Quantity} = {Estimate(job)} ± {Percent(reached)}"
                : job.Quantity,
            job.Failure?.Cause,
            job.Progress is { } progress ? $"{Number(progress.Events, 2)} events in {Time(progress.Seconds)}" : null,
            job is { State: JobState.Running, SecondsLeft: { } left } ? $"about {Time(left)} left" : null,
        ];
        return TerminalText.Line($"{job.Id} {State(job)}: {string.Join(", ", parts.OfType<string>())}");
    }

    public static string List(ImmutableArray<JobStatus> jobs) => jobs.IsEmpty ? "There are no jobs." : Text(
        ["job", "state", "quantity", "estimate", "precision", "wanted", "time", "left"],
        jobs.Select(job => new[]
        {
            job.Id, State(job), job.Quantity, Estimate(job), Percent(job.Progress?.Precision), Percent(job.Precision),
            job.Progress is null ? Missing : Time(job.Progress.Seconds), job.SecondsLeft is { } left ? Time(left) : Missing,
        }));

    public static string Cluster(ClusterStatus cluster) => Nodes(cluster).ToText().TrimEnd();

    public static Table Nodes(ClusterStatus cluster) => new(
        ["node", "status", "roles", "version", "threads", "events/s"],
        [.. cluster.Nodes.Select(node => new[]
        {
            node.Address + (node.Address == cluster.Coordinator ? " (coordinating)" : ""),
            node.Reachable ? node.Status : "unreachable", string.Join(',', node.Roles), node.Version, Short(node.Threads),
            Number(node.EventsPerSecond, 2),
        })]);

    private static string Text(string[] headings, IEnumerable<string[]> rows) =>
        new Table(headings, [.. rows]).ToText().TrimEnd();

    public static string State(JobStatus job) =>
        job is { State: JobState.Finished, Progress.Converged: false } ? "finished (not converged)" : job.State.Name();

    public static string Estimate(JobStatus job) => job.Progress switch
    {
        { Holds: { } holds } => ResultText.Word(new(holds)),
        { Infinite: true } => Number(double.PositiveInfinity),
        { Precision: not null } p => Value(new Estimate(p.Estimate, p.Low, p.High ?? double.PositiveInfinity, p.Precision)),
        _ => Missing,
    };
}
