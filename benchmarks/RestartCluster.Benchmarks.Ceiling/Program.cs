using System.Globalization;
using RestartCluster.Benchmarks.Ceiling;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;
using static RestartCluster.Formats.Results.Figures;

// How many cores can one coordinator keep busy? The real coordinator and aggregators run here with
// workers that wait in place of computing. Arguments: the counts of cores to try.

int[] sizes = args.Length > 0 ? [.. args.Select(count => int.Parse(count, CultureInfo.InvariantCulture))] : [8, 64, 1000];
(string Name, Workload Workload)[] cases =
[
    ("replications", Tandem("{type: steady-state, event: q2 >= 30}", "restart")),
    ("fixed-effort stages", Tandem("{type: reach, event: q2 >= 30, before: q1 + q2 == 0}", "fixed-effort")),
];
List<string[]> rows = [];
foreach (var (name, workload) in cases)
{
    foreach (int cores in sizes)
    {
        var (efficiency, realCores) = await SimulatedCluster.MeasureAsync(workload, cores);
        rows.Add([name, Number(workload.Seconds, 2), $"{cores}", Percent(efficiency), Number(realCores, 2)]);
        Console.Error.WriteLine(string.Join("  ", rows[^1]));
    }
}

Console.Write(new Table(["work", "seconds each", "simulated cores", "efficiency", "real cores used"], rows).ToText());

// 2 ns is about the kernel's speed on a small network.
static Workload Tandem(string measure, string method) => new(ExperimentSource.Of($$$"""
    model:
      type: network
      nodes:
        q1: {arrivals: {rate: 1}, service: {rate: 2}, route: {q2: 1}}
        q2: {service: {rate: 3}}
    measure: {{{measure}}}
    method:
      type: {{{method}}}
    """).Read(), secondsPerEvent: 2e-9);
