using System.CommandLine;
using RestartCluster.Cli.Options;
using RestartCluster.Formats.Results;

namespace RestartCluster.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("check", "Validate an experiment and summarise it, without simulating.");
        var experiment = new ExperimentOptions(command);
        command.SetAction(parsed =>
        {
            var source = experiment.Load(parsed);
            string[] summaries = [.. source.Split().Select(part => ExperimentSummary.Write(part.Open()))];
            terminal.Out.Write($"{TerminalText.Line(source.Main)} is valid.\n\n{string.Join('\n', summaries)}");
        });
        return command.WithExamples("check examples/tandem.yaml");
    }
}
