using System.Globalization;
using RestartCluster.Benchmarks.Ceiling;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;
using static RestartCluster.Formats.Results.Figures;

// How many cores can one coordinator keep busy? The real coordinator, aggregators and subtree actors run here with
// workers that wait in place of computing. Arguments: the counts of cores to try.

int[] sizes = args.Length > 0 ? [.. args.Select(count => int.Parse(count, CultureInfo.InvariantCulture))] : [8, 64, 1000];
var replications = Tandem("{type: steady-state, event: q2 >= 30}", "restart");
var stages = Tandem("{type: reach, event: q2 >= 30, before: q1 + q2 == 0}", "fixed-effort");

// 2 ns is about the kernel's speed on a small network, and 200 ns stands for a large model or one written in C#.
(string Name, Workload Workload, int Nanoseconds)[] cases =
    [("replications", replications, 2), ("fixed-effort stages", stages, 2), ("fixed-effort stages", stages, 200)];

List<string[]> rows = [];
foreach (var (name, workload, nanoseconds) in cases)
{
    foreach (int cores in sizes)
    {
        var (efficiency, units, realCores) = await SimulatedCluster.MeasureAsync(workload, 1e-9 * nanoseconds, cores);
        rows.Add([name, $"{nanoseconds}", $"{cores}", Percent(efficiency), Count((long)units), Number(realCores, 2)]);
        Console.Error.WriteLine(string.Join("  ", rows[^1]));
    }
}

Console.Write(new Table(["work", "ns/event", "simulated cores", "efficiency", "units/s", "real cores used"], rows).ToText());

static Workload Tandem(string measure, string method) => new(ExperimentSource.Of($$$"""
    model:
      type: network
      nodes:
        q1: {arrivals: {rate: 1}, service: {rate: 2}, route: {q2: 1}}
        q2: {service: {rate: 3}}
    measure: {{{measure}}}
    method:
      type: {{{method}}}
    """).Read());
