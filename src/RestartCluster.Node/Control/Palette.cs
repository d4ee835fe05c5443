using RestartCluster.Core.Validation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Jobs;

namespace RestartCluster.Node.Control;

internal sealed record PaletteSwitch(string Name, string Description, bool IsMandatory = false, bool Repeats = false)
{
    public string Flag => $"-{Name}";
}

/// <summary>The job commands in pbm's grammar, <c>COMMAND -switch value</c>, without any of pbm's types.</summary>
internal static class Palette
{
    public const string Name = "restart";

    private static readonly PaletteSwitch Id = new("id", "The job's id.", IsMandatory: true);
    private static readonly PaletteSwitch Format = new("format", "text or json.");

    // pbm runs commands on the node, and a node reads no files for its clients. So the experiment comes as text.
    private static readonly ImmutableArray<PaletteSwitch> Submit =
    [
        new("experiment", "The text of the experiment or model.", IsMandatory: true),
        new("name", "A file name for the text, whose extension tells its language. The default is experiment.yaml."),
        new("id", "An id for the job, which makes it safe to submit again."),
        new("set", "NAME=VALUE sets a parameter.", Repeats: true),
        new("precision", "As in 1% or 0.01."),
        new("confidence", "As in 0.95."),
        new("time-limit", "As in 10m."),
        new("seed", "The same seed gives the same digits."),
        new("method", "As in restart."),
        new("property", "The text of a property of a model file."),
    ];

    public static ImmutableArray<PaletteSwitch> Switches(JobCommand command) => command.Takes switch
    {
        JobArguments.None => [Format],
        JobArguments.Experiment => Submit,
        _ => [Id, Format],
    };

    /// <returns>Null if all went well; else what to tell the user.</returns>
    public static async Task<string?> RunAsync(
        JobCommand command, IEnumerable<(string Flag, string Value)> arguments, JobCall call)
    {
        try
        {
            await command.RunAsync(Parse(command, arguments.ToLookup(given => given.Flag, given => given.Value), call));
            return null;
        }
        catch (Exception exception) when (exception is ControlException or InputException or OperationCanceledException)
        {
            return TerminalText.Line(exception.Message);
        }
    }

    private static JobCall Parse(JobCommand command, ILookup<string, string> given, JobCall call)
    {
        var known = Switches(command);
        if (given.Select(values => values.Key).Except(known.Select(one => one.Flag)).FirstOrDefault() is { } unknown)
            throw Bad(NearName.Unknown("switch", unknown, known.Select(one => one.Flag)));
        if (known.FirstOrDefault(one => one.IsMandatory && !given.Contains(one.Flag)) is { } missing)
            throw Bad($"{command.Name} needs {missing.Flag}");
        if (known.FirstOrDefault(one => !one.Repeats && given[one.Flag].Count() > 1) is { } repeated)
            throw Bad($"{repeated.Flag} is given more than once");
        return call with
        {
            Id = One("id"),
            Json =
                One("format") switch { null or "text" => false, "json" => true, _ => throw Bad("-format must be text or json") },
            Source = One("experiment") is not { } text ? null : ExperimentSource.Of(text, One("name") ?? "experiment.yaml") with
            {
                Options = new RunOptions
                {
                    Set = [.. given["-set"]],
                    Precision = One("precision"),
                    Confidence = One("confidence"),
                    TimeLimit = One("time-limit"),
                    Seed = One("seed"),
                    Method = One("method"),
                    Property = One("property"),
                },
            },
        };

        string? One(string name) => given[$"-{name}"].SingleOrDefault();
    }

    private static ControlException Bad(string cause) => new(RefusalKind.BadInput, cause);
}
