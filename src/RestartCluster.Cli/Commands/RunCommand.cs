using System.CommandLine;
using RestartCluster.Cli.Options;
using RestartCluster.Cli.Running;
using RestartCluster.Formats.Input;

namespace RestartCluster.Cli.Commands;

internal static class RunCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("run", "Estimate what an experiment file, or a property of a model file, asks for.");
        var experiment = new ExperimentOptions(command);
        var threads = new ThreadsOption(command);
        var output = new ResultOptions(command);
        var state = ExperimentOptions.Text(
            "--state", "FILE", "Keep progress in this file, and go on from it after a kill or to a tighter precision.");
        command.Add(state);
        command.SetAction(async (parsed, interrupt) =>
        {
            var source = experiment.Load(parsed);
            var printer = output.Printer(parsed, terminal);
            var runner = new Runner(terminal, threads.Read(parsed), interrupt) { ComparesWithCrude = printer.ShowsDetail };
            var parts = source.Split();
            var errors = new HashSet<string>();
            foreach (var part in parts.TakeWhile((_, i) => i == 0 || !interrupt.IsCancellationRequested))
            {
                try
                {
                    var run = parsed.GetValue(state) is { } file
                        ? runner.ResumeAsync(part, part.Open(), file)
                        : runner.RunAsync(part.Open());
                    printer.Add(await run, part);
                }
                catch (InputException error) when (parts.Count > 1)
                {
                    // One property that cannot be estimated does not cost the user the others.
                    if (errors.Add(error.Message))
                        terminal.PrintError(error.Message);
                }
            }

            int status = printer.Finish(expected: parts.Count);
            return errors.Count > 0 ? ExitStatus.BadInput : status;
        });
        return command.WithExamples(
            "run examples/tandem.yaml",
            "run examples/tandem.yaml --set L=60 --precision 1% --time-limit 10m",
            "run examples/tandem.yaml --json",
            "run examples/tandem.yaml --precision 0.1% --state tandem.state",
            "run model.prism --properties model.props --property overflow --set N=20");
    }
}
