using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Results;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Cli.Running;

/// <summary>One line that rewrites itself on a screen. A pipe gets a plain line now and then, ever more rarely.</summary>
internal sealed class ProgressLine(Terminal terminal, StopRule stop, string? label = null) : IDisposable
{
    private const double FirstPlainLineSeconds = 10;

    private readonly Lock gate = new();
    private double nextPlainLine = FirstPlainLineSeconds;
    private int shownLength;
    private bool isClosed;

    public void Show(Result soFar)
    {
        string text = TerminalText.Line((label is null ? "" : $"{label}: ") + Describe(soFar, stop));
        lock (gate)
        {
            if (isClosed)
                return;
            if (terminal.Width is { } width)
            {
                // A line that wrapped could not be overwritten.
                text = text[..Math.Min(text.Length, width() - 1)];
                terminal.Error.Write($"\r{text.PadRight(shownLength)}");
                shownLength = text.Length;
            }
            else if (soFar.WallSeconds >= nextPlainLine)
            {
                terminal.Error.WriteLine(text);
                nextPlainLine = 1.5 * soFar.WallSeconds;
            }
        }
    }

    public static string Describe(Result soFar, StopRule stop)
    {
        string speed = $"{Number(soFar.Events / Math.Max(soFar.WallSeconds, 1e-3), 2)} events/s";
        return soFar switch
        {
            { Plan: null } => $"pilot runs, {Time(soFar.WallSeconds)}, {speed}",
            { Estimate.Precision: { } precision } => $"{Value(soFar.Estimate)} ± {Percent(precision)}, {speed}, "
                + $"about {Time(SecondsLeft(soFar, precision, stop))} left",
            _ => $"no estimate yet, {Time(soFar.WallSeconds)}, {speed}",
        };
    }

    public void Dispose()
    {
        lock (gate)
        {
            isClosed = true;

            // Two more columns, for the ^C that the terminal echoes.
            if (shownLength > 0)
                terminal.Error.Write($"\r{new string(' ', Math.Min(shownLength + 2, terminal.Width!() - 1))}\r");
        }
    }

    // The precision falls with the square root of the events since the pilots.
    private static double SecondsLeft(Result soFar, double precision, StopRule stop)
    {
        double spent = soFar.WallSeconds * (soFar.Events - soFar.PilotEvents) / Math.Max(soFar.Events, 1);
        double needed = spent * (Math.Pow(precision / stop.Precision, 2) - 1);
        return Math.Max(0, Math.Min(needed, stop.TimeLimit?.TotalSeconds - soFar.WallSeconds ?? needed));
    }
}
