using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Akka.Cluster;
using RestartCluster.Actors.Entities;
using RestartCluster.Core.Estimation;

namespace RestartCluster.Node.Hosting;

/// <summary>What <c>/metrics</c> shows. Those of jobs and the journal come from the node that coordinates.</summary>
internal sealed class NodeMetrics : IDisposable
{
    public const string Name = "RestartCluster";

    private readonly Meter meter = new(Name, Product.Version);
    private readonly ConcurrentDictionary<string, Result> running = [];
    private readonly Counter<long> retried;
    private readonly Histogram<double> writes;

    public NodeMetrics(SimulationThreadPool pool, Func<ClusterEvent.CurrentClusterState?> cluster)
    {
        meter.CreateObservableCounter("restartsim.events", () => pool.Events, null, "Events simulated on this node.");
        meter.CreateObservableGauge("restartsim.threads", () => pool.Threads, null, "Simulation threads.");
        meter.CreateObservableGauge("restartsim.units.queued", () => pool.Queued, null, "Units that wait for a thread.");
        meter.CreateObservableGauge("restartsim.units.running", () => pool.Running, null, "Units that have a thread.");
        meter.CreateObservableGauge("restartsim.members", () => Members(cluster()), null, "Members, as this node sees them.");
        meter.CreateObservableGauge(
            "restartsim.job.precision", () => ByJob(result => result.Estimate.Precision), null, "Half-width over estimate.");
        meter.CreateObservableGauge(
            "restartsim.job.events", () => ByJob(result => result.Events), null, "Events that count towards the result.");
        retried = meter.CreateCounter<long>(
            "restartsim.units.retried", null, "Units sent again because they were lost, late or failed.");
        writes = meter.CreateHistogram<double>(
            "restartsim.journal.write", "s", "The time to store events.",
            advice: new() { HistogramBucketBoundaries = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10] });
    }

    /// <summary>Nodes in one process share the meter's name, and the first to stop would end the metrics of all.</summary>
    public bool Owns(Instrument instrument) => instrument.Meter == meter;

    public void Note(string job, Result soFar, long newlyRetried)
    {
        running[job] = soFar;
        retried.Add(newlyRetried);
    }

    public void Forget(string job) => running.TryRemove(job, out _);

    public void NoteWrite(TimeSpan took) => writes.Record(took.TotalSeconds);

    public void Dispose() => meter.Dispose();

    private static IEnumerable<Measurement<int>> Members(ClusterEvent.CurrentClusterState? state) => (state?.Members ?? [])
        .CountBy(member => state!.Unreachable.Contains(member) ? "unreachable" : member.Status.ToString().ToLowerInvariant())
        .Select(count => new Measurement<int>(count.Value, Tag("status", count.Key)));

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);

    // Prometheus keeps the label "job" for itself.
    private IEnumerable<Measurement<double>> ByJob(Func<Result, double?> read) =>
        from job in running
        let value = read(job.Value)
        where value is not null
        select new Measurement<double>(value.Value, Tag("id", job.Key));
}
