using System.CommandLine;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Input;
using RestartCluster.Studies.Scaling;
using static RestartCluster.Cli.Options.ExperimentOptions;

namespace RestartCluster.Cli.Options;

/// <summary>What a scaling experiment measures.</summary>
internal sealed class StudyOptions
{
    private const int Most = 4096;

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

    /// <returns>1 if the option was left out.</returns>
    public static int Count(string option, string? text) => Entry.Option(option, text, new()) switch
    {
        null => 1,
        var entry when entry.Integer() is >= 1 and <= Most and var count => count,
        var entry => throw entry.Fault($"{entry.Name} must be from 1 to {Most}, but is {entry.Text()}"),
    };

    public Study Read(ParseResult parsed, double precision)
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
