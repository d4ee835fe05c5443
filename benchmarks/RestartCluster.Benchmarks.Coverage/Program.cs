using System.Collections.Concurrent;
using RestartCluster.Benchmarks.Coverage;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Formats.Results;
using static RestartCluster.Formats.Results.Figures;

// How often are the intervals right, on random models that are simulated as if they were too large to list?

string method = args.ElementAtOrDefault(2) ?? PlanRequest.Auto;
int[] numbers = [.. args.Take(2).Select(text => int.TryParse(text, out int number) ? number : -1)];
if (numbers is not ([> 0] or [> 0, >= 0]) || !Catalog.Simulating.MethodNames.Contains(method))
{
    Console.Error.WriteLine("Usage: RUNS [FIRST SEED [METHOD]]. A single run also prints its model and its result.");
    return 2;
}

var done = new ConcurrentBag<CheckedRun>();
var seeds = Enumerable.Range(numbers.ElementAtOrDefault(1), numbers[0]);
Parallel.ForEach(Partitioner.Create(seeds, EnumerablePartitionerOptions.NoBuffering),
new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
{
    var run = CheckedRun.Of(seed, method);
    done.Add(run);
    Console.Error.WriteLine(
        $"{seed,5} {run.Model.Kind,-30} {run.Result.Method,-20} {run.Result.WallSeconds,5:F1} s "
        + $"{run.Result.Estimate.Value / run.Truth,9:G4} of the truth, "
        + (run.Result.Converged ? $"{run.Miss:F1} half-widths" : $"stopped short: {run.Result.Warnings.LastOrDefault()}"));
    if (numbers[0] == 1)
        Console.WriteLine($"{run.Model.Text}\n{ResultText.Write(new($"{run.Model.Property} ({run.Truth:G6})", run.Result))}");
});

var kinds = done.GroupBy(run => run.Model.Kind).OrderBy(kind => kind.Key, StringComparer.OrdinalIgnoreCase);
Console.Write(new Table(
    ["models", "runs", "converged", "of those, covered", "largest miss in half-widths"],
    [.. kinds.Select(kind => Row(kind.Key, [.. kind])), Row("all", [.. done])]).ToText());
return 0;

static string[] Row(string name, CheckedRun[] runs)
{
    var converged = Array.FindAll(runs, run => run.Result.Converged);
    return
    [
        name, Count(runs.Length), Percent((double)converged.Length / runs.Length),
        Percent((double)converged.Count(run => run.Covers) / converged.Length),
        Number(converged.Select(run => run.Miss).DefaultIfEmpty().Max(), 2),
    ];
}
