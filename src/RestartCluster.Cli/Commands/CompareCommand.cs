using System.CommandLine;
using RestartCluster.Cli.Options;
using RestartCluster.Cli.Running;
using RestartCluster.Core.Methods.Restart;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Reports;
using RestartCluster.Formats.Results;

namespace RestartCluster.Cli.Commands;

internal static class CompareCommand
{
    // Crude simulation of a rare event would never end.
    private static readonly TimeSpan UsualTimeLimit = TimeSpan.FromSeconds(10);

    public static Command Create(Terminal terminal)
    {
        var methods = ExperimentOptions.Text(
            "--methods", "A,B,...",
            "The methods; restart-p2 is restart with prolongation 2. [default: all, for at most 10 s each]");
        var json = ResultOptions.Json();
        var command = new Command("compare", "Run several methods on one experiment, and tabulate their work.") { methods, json };
        var experiment = new ExperimentOptions(command, withMethod: false);
        var threads = new ThreadsOption(command);
        var report = new ReportOption(command);
        command.SetAction(async (parsed, interrupt) =>
        {
            var source = experiment.Load(parsed);
            var chosen = Entry.Option(methods.Name, parsed.GetValue(methods), new());
            var (runner, saveReport) = (new Runner(terminal, threads.Read(parsed), interrupt), report.Saver(parsed));

            var comparison =
                await CompareAsync(source.Open(), chosen is null ? ComparedMethod.All : ComparedMethod.Read(chosen), runner);
            if (comparison.Runs.Count == 0)
            {
                interrupt.ThrowIfCancellationRequested();
                throw new InputException(
                    new(methods.Name), string.Join("; ", comparison.Refusals.Select(refusal => refusal.Reason)));
            }

            terminal.Out.Write(parsed.GetValue(json) ? comparison.ToJson().ToText() + "\n" : comparison.ToText());
            saveReport?.Invoke(
                comparison.ToPage().Repeat("compare", source, more: chosen is null ? [] : [methods.Name, chosen.Text()]));

            // That some methods fall short is a finding of the comparison, not a failure.
            bool isAnswered = !runner.IsInterrupted && comparison.Runs.Any(run => run.Answer.Result.Converged);
            return isAnswered ? ExitStatus.Success : ExitStatus.StoppedShort;
        });
        return command.WithExamples(
            "compare examples/overflow.yaml",
            "compare examples/tandem.yaml --methods restart-p0,restart-p1,restart-p2 --precision 2%");
    }

    private static async Task<Comparison> CompareAsync(
        LocatedExperiment given, IReadOnlyList<ComparedMethod> compared, Runner runner)
    {
        List<(string, NamedResult)> runs = [];
        List<(string, string)> refusals = [];
        var stop = given.Experiment.Stop with { TimeLimit = given.Experiment.Stop.TimeLimit ?? UsualTimeLimit };
        foreach (var method in compared.TakeWhile(_ => !runner.IsInterrupted))
        {
            var experiment = given.Experiment with { Request = method.RequestFrom(given.Experiment.Request), Stop = stop };
            try
            {
                experiment.Validate();
                runs.Add((method.Name, await runner.RunAsync(given with { Experiment = experiment }, method.Name)));
            }
            catch (Exception error) when (error is InvalidExperimentException or InputException)
            {
                refusals.Add((method.Name, (error as InputException)?.Cause ?? error.Message));
            }
        }

        return new(runs, refusals);
    }

    private sealed record ComparedMethod(string Type, int? Prolongation = null)
    {
        public static IReadOnlyList<ComparedMethod> All => [.. Catalog.Standard.Methods.Select(m => new ComparedMethod(m.Name))];

        public string Name => Type + (Prolongation is null ? "" : $"-p{Prolongation}");

        public static IReadOnlyList<ComparedMethod> Read(Entry list) =>
            [.. list.Text().Split(',', StringSplitOptions.TrimEntries).Select(name =>
            name.StartsWith("restart-p", StringComparison.OrdinalIgnoreCase)
                && byte.TryParse(name["restart-p".Length..], out byte depth)
                ? new ComparedMethod(RestartMethod.Word, depth)
                : new ComparedMethod(PlanText.ReadMethod(list with { Value = new Scalar(list.At, name) }, Catalog.Standard)))];

        /// <summary>The file's settings are for the file's method; another method takes over only its importance.</summary>
        public PlanRequest RequestFrom(PlanRequest given)
        {
            var (bare, importance) = (new PlanRequest(Type), ImportanceFunction.Importance);
            var request = Type == given.Method ? given
                : Catalog.Standard.MethodOf(bare) is { NeedsImportance: false } ? bare
                : bare.Set(importance, given.Get(importance) ?? (object?)given.Word(importance));
            return Prolongation is null ? request : request.With(RestartMethod.Depth, Prolongation);
        }
    }
}
