using System.CommandLine;
using RestartCluster.Cli.Options;
using RestartCluster.Cli.Running;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Reports;
using RestartCluster.Studies.Scaling;

namespace RestartCluster.Cli.Commands;

internal static class ScaleCommand
{
    private static readonly string[] ToRepeat = ["--workers", "--mode", "--repeats", "--threads", "--deployment", "--namespace"];

    public static Command Create(Terminal terminal)
    {
        var csv = ExperimentOptions.Text("--csv", "FILE.csv", "Also write the table with every digit.");
        var plot = ExperimentOptions.Text("--plot", "FILE.svg", "Also write a plot of the speed-up.");
        var command = new Command("scale", "Measure how much faster an experiment runs on more workers.");
        var (studyOptions, experiment) = (new StudyOptions(command), new ExperimentOptions(command));
        var (fleetOptions, report) = (new FleetOptions(command), new ReportOption(command));
        command.Add(csv);
        command.Add(plot);
        command.SetAction((parsed, interrupt) =>
        {
            var source = experiment.Load(parsed).Split() is [var only]
                ? only
                : throw new InputException(new("--property"), "the model has several properties; choose one");
            var study = studyOptions.Read(parsed, source.Read().Stop.Precision);
            string? csvPath = ReportOption.CheckedPath(parsed, csv, ".csv");
            string? plotPath = ReportOption.CheckedPath(parsed, plot, ".svg");
            var saveReport = report.Saver(parsed);
            return fleetOptions.UseAsync(parsed, terminal, async fleet =>
            {
                var timings = new List<Timing>();
                int? cores = fleet is LocalFleet ? Environment.ProcessorCount : null;
                try
                {
                    await study.RunAsync(source, new Rig(fleet, interrupt), terminal.Error, timings.Add);
                    return ExitStatus.Of(new Findings(study, timings));
                }
                finally
                {
                    if (timings.Count > 0)
                        Show(new(study, timings, cores));
                }
            });

            void Show(Findings findings)
            {
                terminal.Out.Write(findings.ToText());
                if (csvPath is not null)
                    File.WriteAllText(csvPath, findings.ToCsv());
                if (plotPath is not null)
                    File.WriteAllText(plotPath, findings.SpeedUps().ToSvg());
                saveReport?.Invoke(findings.ToPage().Repeat("scale", source, more: [.. ToRepeat.SelectMany(Typed)]));
            }

            string[] Typed(string option) => parsed.GetValue<string>(option) is { } value ? [option, value] : [];
        });
        return command.WithExamples(
            "scale examples/tandem.yaml --precision 0.1% --workers 1,2,4 --report scaling.html",
            "scale examples/tandem.yaml --precision 0.02% --workers 1,4,16 --deployment restartsim-worker --csv scaling.csv");
    }
}
