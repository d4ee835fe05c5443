using MathNet.Numerics;

namespace RestartCluster.Studies.Scaling;

/// <param name="Scale">Its workers over those of the smallest size.</param>
/// <param name="SpeedUp">Its events per second over those of the smallest size.</param>
internal sealed record Step(TimedRun TimedRun, double Scale, double SpeedUp)
{
    public double Efficiency => SpeedUp / Scale;
}

/// <summary>The speed-ups in one mode, for the sizes that have been measured.</summary>
internal sealed record Series(Mode Mode, ImmutableArray<Step> Steps)
{
    public string Name => Mode == Mode.Strong ? "strong" : "weak";

    public string Law => Mode == Mode.Strong ? "Amdahl's law" : "Gustafson's law";

    /// <summary>
    /// By least squares. With scale k and speed-up S, Amdahl's law is 1/S - 1/k = s (1 - 1/k), and Gustafson's k - S = s (k - 1).
    /// </summary>
    public double? SerialFraction => Steps.Length < 2 ? null
        : Mode == Mode.Strong ? Slope(step => 1 - (1 / step.Scale), step => (1 / step.SpeedUp) - (1 / step.Scale))
        : Slope(step => step.Scale - 1, step => step.Scale - step.SpeedUp);

    /// <summary>Of repeated runs, the one with the median time counts.</summary>
    public static Series Of(ScalingStudy study, Mode mode, IEnumerable<TimedRun> timings)
    {
        var medians = timings.Where(timing => timing.Precision == study.PrecisionOf(mode, timing.Workers))
            .GroupBy(timing => timing.Workers)
            .Select(runs => runs.OrderBy(run => run.Seconds).ElementAt(runs.Count() / 2))
            .ToList();
        return new(mode, [.. medians.Select(timing => Relative(timing, medians[0]))]);
    }

    private static Step Relative(TimedRun timing, TimedRun first) =>
        new(timing, (double)timing.Workers / first.Workers, timing.EventsPerSecond / first.EventsPerSecond);

    private double Slope(Func<Step, double> x, Func<Step, double> y) =>
        Fit.LineThroughOrigin([.. Steps.Select(x)], [.. Steps.Select(y)]);
}
