using System.CommandLine;
using RestartCluster.Cli.Options;
using RestartCluster.Cli.Running;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Reports;

namespace RestartCluster.Cli.Commands;

internal static class SweepCommand
{
    public static Command Create(Terminal terminal)
    {
        var vary = new Option<string[]>("--vary")
        {
            Required = true,
            HelpName = "NAME=VALUES",
            Description = "A list (10,20,50) or a range (FROM:TO, FROM:TO:STEP, FROM:TO:xFACTOR). Repeat it for a grid.",
        };
        var json = ResultOptions.Json();
        var command = new Command("sweep", "Run an experiment for many values of its parameters, and print CSV.") { vary, json };
        var experiment = new ExperimentOptions(command);
        var threads = new ThreadsOption(command);
        var report = new ReportOption(command);
        command.SetAction(async (parsed, interrupt) =>
        {
            var (source, sweep) = (experiment.Load(parsed), Sweep.Parse(parsed.GetRequiredValue(vary)));
            var (runner, saveReport) = (new Runner(terminal, threads.Read(parsed), interrupt), report.Saver(parsed));

            // An error at the last point must not wait for hours of runs before it.
            LocatedExperiment? opened = null;
            foreach (var point in sweep.Points)
            {
                interrupt.ThrowIfCancellationRequested();
                opened = sweep.Open(source, point);
            }

            var results = new SweepResults(sweep, opened);
            var csv = parsed.GetValue(json) ? TextWriter.Null : terminal.Out;
            csv.Write(results.CsvHeadings);
            try
            {
                foreach (var point in sweep.Points.TakeWhile(_ => !runner.IsInterrupted))
                {
                    results.Add(point, await runner.RunAsync(sweep.Open(source, point), sweep.Label(point)));
                    csv.Write(results.LatestCsvLine());
                }
            }
            finally
            {
                if (parsed.GetValue(json))
                    terminal.Out.WriteLine(results.ToJson().ToText());
                string[] varied = [.. parsed.GetRequiredValue(vary).SelectMany(values => new[] { vary.Name, values })];
                if (results.Answers.Any())
                    saveReport?.Invoke(results.ToPage().Repeat("sweep", source, more: varied));
            }

            return runner.IsInterrupted
                ? ExitStatus.StoppedShort
                : ExitStatus.Of(results.Answers.Select(answer => answer.Result));
        });
        return command.WithExamples(
            "sweep examples/tandem.yaml --vary L=10:40:10 > tail.csv",
            "sweep examples/tandem.yaml --vary L=10,20,50 --report tail.html");
    }
}
