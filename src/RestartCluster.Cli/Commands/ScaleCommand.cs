using System.CommandLine;
using RestartCluster.Cli.Options;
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
        var (clusterOptions, reportOption) = (new ScalableClusterOptions(command), new ReportOption(command));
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
            var saveReport = reportOption.Saver(parsed);
            return clusterOptions.UseAsync(parsed, terminal, async cluster =>
            {
                var timings = new List<TimedRun>();
                int? cores = cluster is LocalCluster ? Environment.ProcessorCount : null;
                try
                {
                    await study.RunAsync(source, new ClusterJobRunner(cluster, interrupt), terminal.Error, timings.Add);
                    return ExitStatus.Of(new ScalingReport(study, timings));
                }
                finally
                {
                    if (timings.Count > 0)
                        Show(new(study, timings, cores));
                }
            });

            void Show(ScalingReport report)
            {
                terminal.Out.Write(report.ToText());
                if (csvPath is not null)
                    File.WriteAllText(csvPath, report.ToCsv());
                if (plotPath is not null)
                    File.WriteAllText(plotPath, report.SpeedUps().ToSvg());
                saveReport?.Invoke(report.ToPage().Repeat("scale", source, more: [.. ToRepeat.SelectMany(Typed)]));
            }

            string[] Typed(string option) => parsed.GetValue<string>(option) is { } value ? [option, value] : [];
        });
        return command.WithExamples(
            "scale examples/tandem.yaml --precision 0.1% --workers 1,2,4 --report scaling.html",
            "scale examples/tandem.yaml --precision 0.02% --workers 1,4,16 --deployment restartsim-worker --csv scaling.csv");
    }
}
