using System.CommandLine;
using RestartCluster.Cli.Options;
using RestartCluster.Cli.Running;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Experiments;
using RestartCluster.Studies.Papers;
using static RestartCluster.Cli.Options.ExperimentOptions;

namespace RestartCluster.Cli.Commands;

internal static class ReproduceCommand
{
    private static readonly SortedDictionary<string, Func<PaperRunner, Task>> Papers = new()
    {
        ["1991"] = Paper1991.Reproduce,
        ["1998"] = Paper1998.Reproduce,
        ["2006"] = Paper2006.Reproduce,
        ["2009"] = Paper2009.Reproduce,
        ["2019"] = Paper2019.Reproduce,
    };

    public static Command Create(Terminal terminal)
    {
        var paper = new Argument<string?>("PAPER")
        {
            Description = $"One of {string.Join(", ", Papers.Keys)}. [default: all, which takes some minutes]",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var precision = Text("--precision", "1%|0.01", "For every run. [default: each table's own]");
        var timeLimit = Text("--time-limit", "60s|10m|2h", "For every run. [default: each table's own]");
        var seed = Text("--seed", "N", "For every run. [default: 1]");
        var command = new Command("reproduce", "Rerun the papers' tables, beside the printed and the exact values.")
        {
            paper, precision, timeLimit, seed,
        };
        var threads = new ThreadsOption(command);
        var report = new ReportOption(command);
        command.SetAction(async (parsed, interrupt) =>
        {
            string? chosen = Entry.Option(paper.Name, parsed.GetValue(paper), new())?.Choice("paper", [.. Papers.Keys]);
            var saveReport = report.Saver(parsed);
            var runner = new Runner(terminal, threads.Read(parsed), interrupt);
            var given = new RunOptions
            {
                Precision = parsed.GetValue(precision),
                TimeLimit = parsed.GetValue(timeLimit),
                Seed = parsed.GetValue(seed),
            };
            var papers = new PaperRunner(terminal.Out, runner.RunAsync, given, interrupt);
            foreach (var (_, reproduce) in Papers.Where(entry => chosen is null || entry.Key == chosen))
                await reproduce(papers);
            saveReport?.Invoke(papers.Page);
            return papers.Missed ? ExitStatus.Failure : papers.FellShort ? ExitStatus.StoppedShort : ExitStatus.Success;
        });
        return command.WithExamples("reproduce", "reproduce 2019 --precision 2%", "reproduce 1991 --report 1991.html");
    }
}
