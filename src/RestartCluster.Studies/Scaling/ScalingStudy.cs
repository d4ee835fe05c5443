using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;

namespace RestartCluster.Studies.Scaling;

internal enum Mode
{
    /// <summary>The same job on every size.</summary>
    Strong,

    /// <summary>A job that grows with the size.</summary>
    Weak,
}

/// <param name="Precision">The precision asked for. Runs that share it must share their digits.</param>
internal sealed record TimedRun(int Workers, int Threads, double Precision, NamedResult Answer)
{
    public double Seconds => Answer.Result.WallSeconds;

    public double EventsPerSecond => Answer.Result.Events / Seconds;

    /// <summary>All of the result but the time it took.</summary>
    public string Digits => ResultJson.Write(Answer with { Result = Answer.Result with { WallSeconds = 0 } });
}

/// <summary>Which jobs a scaling experiment runs on which sizes.</summary>
/// <param name="Sizes">Two or more numbers of workers, ascending.</param>
/// <param name="Precision">That of the job on the smallest size.</param>
internal sealed record ScalingStudy(ImmutableArray<int> Sizes, ImmutableArray<Mode> Modes, double Precision, int Repeats = 1)
{
    /// <summary>The work grows with the inverse square of the precision.</summary>
    public double PrecisionOf(Mode mode, int size) =>
        mode == Mode.Strong ? Precision : Precision * Math.Sqrt((double)Sizes[0] / size);

    /// <summary>The precision of each job for a size. A weak job also runs on a neighbouring size, to compare digits.</summary>
    public IEnumerable<double> JobsOn(int size)
    {
        var timed = Modes.Select(mode => PrecisionOf(mode, size)).Distinct().ToList();
        var compared = Sizes.Where(other => Modes.Contains(Mode.Weak) && Neighbour(other) == size)
            .Select(other => PrecisionOf(Mode.Weak, other));
        return timed.SelectMany(precision => Enumerable.Repeat(precision, Repeats)).Concat(compared.Except(timed));
    }

    /// <param name="measured">Told of each run as it ends, so that an error later on loses none.</param>
    public async Task RunAsync(ExperimentSource source, ClusterJobRunner runner, TextWriter progress, Action<TimedRun> measured)
    {
        foreach (int size in Sizes)
        {
            string label = size == 1 ? "1 worker" : $"{size} workers";
            progress.WriteLine($"{label}: waiting for the cluster");
            await runner.ResizeAsync(size);

            // A new process spends its first seconds compiling.
            await runner.RunAsync(source with { Options = source.Options with { TimeLimit = "3s" } });
            foreach (double precision in JobsOn(size))
            {
                var options = source.Options with { Precision = Figures.Exact(precision) };
                var run = new TimedRun(size, runner.Threads, precision, await runner.RunAsync(source with { Options = options }));
                progress.WriteLine($"{label}: to {Figures.Percent(precision)} in {Figures.Time(run.Seconds)}");
                measured(run);
            }
        }
    }

    private int Neighbour(int size) => size == Sizes[^1] ? Sizes[^2] : Sizes[Sizes.IndexOf(size) + 1];
}
