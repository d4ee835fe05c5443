using RestartCluster.Formats.Results;

namespace RestartCluster.Cli;

/// <summary>Where a command writes: results to <paramref name="Out"/>, and all else to <paramref name="Error"/>.</summary>
/// <param name="Width">The columns of the screen that shows <paramref name="Error"/>; null for a pipe or a file.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, Func<int>? Width = null)
{
    public static Terminal OfProcess()
    {
        bool isScreen = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        return new(Console.Out, Console.Error, isScreen ? () => Console.WindowWidth is > 0 and var width ? width : 80 : null);
    }

    public void PrintError(string message) => Error.WriteLine($"error: {TerminalText.Line(message)}");
}
