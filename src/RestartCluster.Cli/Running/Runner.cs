using RestartCluster.Actors.Coordination;
using RestartCluster.Actors.Local;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Startup;
using RestartCluster.Studies;

namespace RestartCluster.Cli.Running;

/// <summary>Runs experiments in this process, one after another, and shows their progress.</summary>
internal sealed class Runner(Terminal terminal, int threads, CancellationToken interrupt)
{
    public bool IsInterrupted => interrupt.IsCancellationRequested;

    /// <summary>Whether to spend a few tenths of a second after each run on the <see cref="CrudeBaseline"/>.</summary>
    public bool ComparesWithCrude { get; init; }

    /// <summary>Also gets each result so far.</summary>
    public Action<Result>? Watch { get; init; }

    /// <param name="label">Tells this run from others of the same command.</param>
    public Task<NamedResult> RunAsync(LocatedExperiment located, string? label = null) =>
        ShowAsync(located, label, progress => LocalRun.RunAsync(located.Experiment, threads, progress, interrupt));

    /// <summary>Goes on from where an earlier run of the same experiment ended, if there was one.</summary>
    public async Task<(NamedResult Answer, Checkpoint? Checkpoint)> RefineAsync(
        LocatedExperiment located, string label, Checkpoint? checkpoint)
    {
        var answer = await ShowAsync(located, label, async progress =>
        {
            var run = new Run("run", () => located.Experiment, report => progress(((RunProgressed)report).Result));
            (_, var result, checkpoint) =
                await LocalRun.RunAsync(run with { Checkpoint = checkpoint, Interrupt = interrupt }, threads);
            return result;
        });
        return (answer, checkpoint);
    }

    /// <summary>Goes on from a state file, and keeps it up to date.</summary>
    /// <param name="located">What the source reads as.</param>
    public Task<NamedResult> ResumeAsync(
        ExperimentSource source, LocatedExperiment located, string stateFile, string? label = null) =>
        ShowAsync(located, label, progress => StatefulRun.RunAsync(stateFile, source, located, threads, progress, interrupt));

    private async Task<NamedResult> ShowAsync(LocatedExperiment located, string? label, Func<Action<Result>, Task<Result>> run)
    {
        using var progress = new ProgressLine(terminal, located.Experiment.Stop, label);
        try
        {
            var answer = NamedResult.Of(located, await run(progress.Show + Watch));
            return ComparesWithCrude && !IsInterrupted ? CrudeBaseline.Apply(located.Experiment, answer) : answer;
        }
        catch (InvalidExperimentException error)
        {
            throw located.Locate(error);
        }
    }
}
