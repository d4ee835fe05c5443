using System.CommandLine;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Input;
using RestartCluster.Studies.Scaling;
using static RestartCluster.Cli.Options.ExperimentOptions;
using static RestartCluster.Cli.Options.ThreadsOption;

namespace RestartCluster.Cli.Options;

/// <summary>What a scaling experiment measures.</summary>
internal sealed class StudyOptions
{
    private readonly Option<string> workers = Text("--workers", "1,2,4,...", "The sizes to compare. [default: 1,2]");

    private readonly Option<string> mode =
        Text("--mode", "strong|weak|both", "Keep the job the same, or let it grow with the size. [default: both]");

    private readonly Option<string> repeats = Text("--repeats", "N", "Time each job N times and take the median. [default: 1]");

    /// <summary>Adds the options to a command.</summary>
    public StudyOptions(Command command)
    {
        foreach (var option in new[] { workers, mode, repeats })
            command.Add(option);
    }

    public ScalingStudy Read(ParseResult parsed, double precision)
    {
        ImmutableArray<int> sizes =
            [.. (parsed.GetValue(workers) ?? "1,2").Split(',').Select(size => Count(workers.Name, size)).Distinct().Order()];
        if (sizes.Length < 2)
            throw new InputException(new(workers.Name), "it takes two sizes or more to compare, as in 1,2,4");
        ImmutableArray<Mode> modes =
            Entry.Option(mode.Name, parsed.GetValue(mode), new())?.Choice("mode", "strong", "weak", "both") switch
            {
                "strong" => [Mode.Strong],
                "weak" => [Mode.Weak],
                _ => [Mode.Strong, Mode.Weak],
            };
        return new(sizes, modes, precision, Count(repeats.Name, parsed.GetValue(repeats)));
    }
}
