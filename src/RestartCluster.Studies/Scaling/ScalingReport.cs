using RestartCluster.Formats.Reports;
using RestartCluster.Formats.Results;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Studies.Scaling;

/// <summary>What a scaling experiment has shown so far, as text, CSV, a plot and a page.</summary>
/// <param name="cores">Those that the workers share, if they run on this machine.</param>
internal sealed class ScalingReport(ScalingStudy study, IReadOnlyList<TimedRun> timings, int? cores = null)
{
    private const double ShortestSeconds = 5;

    private readonly Series[] series = [.. study.Modes.Select(mode => Series.Of(study, mode, timings))];

    // Where a time limit ended a run, its digits depend on its speed.
    private readonly IGrouping<double, TimedRun>[] jobs =
        [.. timings.Where(timing => timing.Answer.Result.Converged).GroupBy(timing => timing.Precision)];

    /// <summary>Names a job whose digits were not always the same, if there is one.</summary>
    public string? Disagreement => (
        from job in jobs
        let first = job.First()
        from other in job
        where other.Digits != first.Digits
        select $"the job to {Percent(job.Key)} gave other digits on {other.Workers} workers than on {first.Workers}: "
            + $"{Outcome(other)} against {Outcome(first)}").FirstOrDefault();

    /// <summary>Whether every run was made, and reached its precision.</summary>
    public bool HasConverged => IsComplete && timings.All(timing => timing.Answer.Result.Converged);

    private bool IsComplete => timings.Count == study.Sizes.Sum(size => study.JobsOn(size).Count());

    public string ToText() =>
        $"{ToTable().ToText()}\n{TerminalText.Block([.. Conclusions(), .. Warnings().Select(text => $"Warning: {text}")])}";

    public string ToCsv() => new Table(
        [
            "mode", "workers", "threads", "precision", "estimate", "converged", "events", "wallSeconds", "eventsPerSecond",
            "speedUp", "efficiency", "serialFraction",
        ],
        Rows((one, step, timing) =>
        [
            one.Name, Exact(timing.Workers), Exact(timing.Threads), Exact(timing.Precision),
            Exact(timing.Answer.HasEstimate ? timing.Answer.Result.Estimate.Value : null),
            timing.Answer.Result.Converged ? "true" : "false", Exact(timing.Answer.Result.Events), Exact(timing.Seconds),
            Exact(timing.EventsPerSecond), Exact(step.SpeedUp), Exact(step.Efficiency), Exact(one.SerialFraction),
        ])).ToCsv();

    public Chart SpeedUps() => Plot("speed-up", step => step.SpeedUp, step => step.Scale);

    public Page ToPage()
    {
        var page = new Page($"How {timings[0].Answer.Quantity} scales");
        foreach (string conclusion in Conclusions())
            page.Paragraph(conclusion);
        return page.Warnings(Warnings()).Table(ToTable())
            .Heading("Speed-up")
            .Paragraph("Strong scaling runs the same job on every size. Weak scaling asks a larger size for more precision, "
                + "so that each worker has the same work.")
            .Chart(SpeedUps())
            .Heading("Efficiency")
            .Chart(Plot("efficiency (%)", step => 100 * step.Efficiency, _ => 100));
    }

    private static string Outcome(TimedRun timing) =>
        $"{Exact(timing.Answer.Result.Estimate.Value)} from {Count(timing.Answer.Result.Events)} events";

    private Table ToTable() => new(
        ["mode", "workers", "threads", "precision", "estimate", "events", "time", "events/s", "speed-up", "efficiency"],
        Rows((one, step, timing) =>
        [
            one.Name, Count(timing.Workers), Count(timing.Threads), Percent(timing.Precision),
            ResultText.Cells(timing.Answer.Result.Estimate)[0], Number(timing.Answer.Result.Events), Time(timing.Seconds),
            Number(timing.EventsPerSecond), Number(step.SpeedUp), Percent(step.Efficiency),
        ]));

    private string[][] Rows(Func<Series, Step, TimedRun, string[]> row) =>
        [.. series.SelectMany(one => one.Steps.Select(step => row(one, step, step.TimedRun)))];

    private Chart Plot(string title, Func<Step, double> measured, Func<Step, double> ideal)
    {
        Curve[] curves = [.. series.Select(one => Trace(one.Name, one, measured)), Trace("ideal", series[0], ideal)];
        return new("workers", title, curves) { LinearX = true, FromZero = true };

        static Curve Trace(string name, Series along, Func<Step, double> y) =>
            new(name, [.. along.Steps.Select(step => new Point(step.TimedRun.Workers, y(step)))]);
    }

    private IEnumerable<string> Conclusions()
    {
        foreach (var one in series.Where(one => one.SerialFraction is not null))
        {
            yield return $"In {one.Name} scaling, {one.Steps[^1].TimedRun.Workers} workers are {Number(one.Steps[^1].SpeedUp)} "
                + $"times as fast as {study.Sizes[0]}; {one.Law} fits a serial fraction of {Percent(one.SerialFraction)}.";
        }

        if (HasConverged && Disagreement is null)
            yield return "Every size gave the same digits for the same job.";
    }

    private IEnumerable<string> Warnings()
    {
        if (Disagreement is { } disagreement)
            yield return disagreement;
        if (!IsComplete)
            yield return "the experiment was cut short, so some runs are missing";
        if (timings.Any(timing => !timing.Answer.Result.Converged))
            yield return "some runs stopped short of the precision, so their digits were not compared";
        if (series.SelectMany(one => one.Steps).Any(step => step.TimedRun.Seconds < ShortestSeconds))
            yield return $"runs of under {ShortestSeconds} s show mostly the start of a job; ask for a finer --precision";
        if (timings.Max(timing => timing.Threads) is var threads && threads > cores)
            yield return $"{threads} threads shared this machine's {cores} cores, which limits the speed-up";
    }
}
