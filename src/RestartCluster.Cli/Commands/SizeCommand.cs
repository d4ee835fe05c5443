using System.CommandLine;
using RestartCluster.Cli.Options;
using RestartCluster.Cli.Running;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Reports;

namespace RestartCluster.Cli.Commands;

internal static class SizeCommand
{
    public static Command Create(Terminal terminal)
    {
        var range = ExperimentOptions.Text(
            SizeQuestion.RangeOption, "NAME=FROM..TO", "The parameter and its range: whole numbers if both bounds are.");
        var target = ExperimentOptions.Text(
            SizeQuestion.TargetOption, "X", "The most that the measure may be; for a mean time, the least.");
        range.Required = target.Required = true;
        var json = ResultOptions.Json();
        var levels = new Option<bool>("--levels") { Description = "Also print the result of each side, with its levels." };
        var state = ExperimentOptions.Text("--state", "FILE", "Keep the progress at each value in FILE.NAME=VALUE.");
        var command = new Command("size", "Find the value of a parameter at which the measure just meets a target.")
        {
            range, target, json, levels, state,
        };
        var experiment = new ExperimentOptions(command);
        var threads = new ThreadsOption(command);
        var report = new ReportOption(command);
        command.SetAction(async (parsed, interrupt) =>
        {
            var (source, saveReport) = (experiment.Load(parsed), report.Saver(parsed));
            var (rangeText, targetText) = (parsed.GetRequiredValue(range), parsed.GetRequiredValue(target));
            var question = new SizeQuestion(source, rangeText, targetText);
            var runner = new SizeRunner(terminal, threads.Read(parsed), question, parsed.GetValue(state));
            var found = await runner.RunAsync(interrupt);

            found.RequireReachable();
            terminal.Out.Write(parsed.GetValue(json) ? $"{found.ToJson().ToText()}\n" : found.ToText(parsed.GetValue(levels)));
            saveReport?.Invoke(found.ToPage().Repeat("size", source, more: [range.Name, rangeText, target.Name, targetText]));
            return found.Answer.Converged ? ExitStatus.Success : ExitStatus.StoppedShort;
        });
        return command.WithExamples(
            "size examples/tandem.yaml --for L=5..200 --target 1e-9",
            "size examples/overflow.yaml --for mu2=1.5..4 --target 1e-9 --json");
    }
}
