using System.CommandLine;
using RestartCluster.Formats.Documents;

namespace RestartCluster.Cli.Options;

internal sealed class ThreadsOption
{
    private const int Most = 4096;

    private readonly Option<string> threads = ExperimentOptions.Text(
        "--threads", "N", "The threads that simulate; the digits do not depend on it. [default: every core]");

    /// <summary>Adds the option to a command.</summary>
    public ThreadsOption(Command command) => command.Add(threads);

    /// <summary>The runtime's count of processors already respects affinity masks and a container's CPU limit.</summary>
    public int Read(ParseResult parsed) => Count(threads.Name, parsed.GetValue(threads), Environment.ProcessorCount);

    /// <summary>A number of threads, workers or runs.</summary>
    public static int Count(string option, string? text, int usual = 1) => Entry.Option(option, text, new()) switch
    {
        null => usual,
        var entry when entry.Integer() is >= 1 and <= Most and var count => count,
        var entry => throw entry.Error($"{entry.Name} must be from 1 to {Most}, but is {entry.Text()}"),
    };
}
