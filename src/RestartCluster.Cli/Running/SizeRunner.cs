using System.Diagnostics;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Estimation.Sizing;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Reports;
using RestartCluster.Formats.Results;

namespace RestartCluster.Cli.Running;

/// <summary>Makes the runs that a <see cref="SizeSearch"/> asks for, within one time limit.</summary>
/// <param name="stateFile">With the value appended, where each value keeps its progress.</param>
internal sealed class SizeRunner(Terminal terminal, int threads, SizeQuestion question, string? stateFile)
{
    /// <summary>The most that a timer takes.</summary>
    private static readonly TimeSpan LongestLimit = TimeSpan.FromDays(49);

    private readonly Dictionary<double, NamedResult> answers = [];
    private readonly Dictionary<double, Checkpoint?> checkpoints = [];

    public async Task<SizeResults> RunAsync(CancellationToken interrupt)
    {
        var watch = Stopwatch.StartNew();
        var search = new SizeSearch(question.Goal, question.UnstableEnds) { IsStable = question.IsStable };
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        if (question.Stop.TimeLimit is { } limit && limit < LongestLimit)
            stop.CancelAfter(limit);
        while (!stop.IsCancellationRequested && search.Next is { } step)
        {
            var point = await RunAsync(step, stop.Token);
            if (!stop.IsCancellationRequested || point.Result is not { Converged: false, Estimate.Precision: null })
                search.Add(point);
        }

        long events = answers.Values.Sum(answer => answer.Result.Events);
        return new(question, search.Conclusion, answers.ToImmutableSortedDictionary(), events, watch.Elapsed.TotalSeconds);
    }

    private async Task<SizePoint> RunAsync(SizeStep step, CancellationToken stop)
    {
        if (question.Open(step) is not { } located)
            return new(question.Goal, step, null);

        using var cut = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var runner = new Runner(terminal, threads, cut.Token)
        {
            Watch = soFar =>
            {
                if (soFar.Events > step.MostEvents || new SizePoint(question.Goal, step, soFar).IsFarAbove)
                    cut.Cancel();
            },
        };
        var (value, label) = (step.Value, question.Label(step.Value));
        if (stateFile is null)
            (answers[value], checkpoints[value]) = await runner.RefineAsync(located, label, checkpoints.GetValueOrDefault(value));
        else
            answers[value] = await runner.ResumeAsync(question.SourceAt(value), located, $"{stateFile}.{label}", label);
        return new(question.Goal, step, answers[value].Result, isCutShort: cut.IsCancellationRequested);
    }
}
