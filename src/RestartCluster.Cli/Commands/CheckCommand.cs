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
            var (parts, errors) = source.OpenAll();
            string verdict = errors.Count == 0 ? "is valid" : "is valid in part";
            terminal.Out.Write($"{TerminalText.Line(source.Main)} {verdict}.\n\n");
            terminal.Out.Write(string.Join('\n', parts.Select(part => ExperimentSummary.Write(part.Located))));
            errors.ForEach(error => terminal.PrintError(error.Message));
            return errors.Count == 0 ? ExitStatus.Success : ExitStatus.BadInput;
        });
        return command.WithExamples("check examples/tandem.yaml");
    }
}
