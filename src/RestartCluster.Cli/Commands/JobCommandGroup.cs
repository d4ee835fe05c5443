using System.CommandLine;
using RestartCluster.Cli.Options;
using RestartCluster.Node.Control;

namespace RestartCluster.Cli.Commands;

/// <summary>The <see cref="JobCommands"/> on the command line.</summary>
internal static class JobCommandGroup
{
    public static Command Create(Terminal terminal)
    {
        var group = new Command("job", "Submit jobs to a cluster, and follow them.");
        foreach (var command in JobCommands.All)
            group.Add(Create(command, terminal));
        return group.WithExamples(
            "job submit examples/tandem.yaml --precision 0.1% --url http://127.0.0.1:8080",
            "job wait ID --url http://127.0.0.1:8080 --json");
    }

    private static Command Create(JobCommand job, Terminal terminal)
    {
        var command = new Command(job.Name, job.Description);
        var experiment = job.Takes == JobArguments.Experiment ? new ExperimentOptions(command) : null;
        var output = job.Takes == JobArguments.IdAndOutput ? new ResultOptions(command) : null;
        var id = new Argument<string>("ID") { Description = "What job submit printed." };
        var chosenId = ExperimentOptions.Text("--id", "ID", "An id of your choice, which makes it safe to submit again.");
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        if (job.Takes is JobArguments.Id or JobArguments.IdAndOutput)
            command.Add(id);
        if (job.Takes is JobArguments.None or JobArguments.Id)
            command.Add(json);
        if (experiment is not null)
        {
            // So that the options of a run can be given as they are.
            command.Add(chosenId);
            command.Add(new Option<string>("--threads") { Hidden = true });
            command.Add(new Option<bool>("--json") { Hidden = true });
        }

        var connection = new ConnectionOptions(command);
        command.SetAction(async (parsed, token) =>
        {
            using var control = connection.Connect(parsed);
            int status = ExitStatus.Success;
            var printer = output?.Printer(parsed, terminal);
            await job.RunAsync(new JobCall(control, terminal.Out.WriteLine, token)
            {
                Id = parsed.GetValue(id) ?? parsed.GetValue(chosenId),
                Json = parsed.GetValue(json),
                Source = experiment?.Load(parsed),
                Show = printer is null ? null : (answer, source) => status = printer.Print(answer, source),
                Remark = terminal.Error.WriteLine,
            });
            return status;
        });
        return command;
    }
}
