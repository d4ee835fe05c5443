using System.Text.Json;

namespace RestartCluster.Benchmarks;

/// <summary>Scalar RESTART in C++, written for the two tandem models alone. It needs <c>g++</c>.</summary>
internal static class Yardstick
{
    private static readonly Lazy<string> Program = new(() =>
    {
        string program = Path.Combine(AppContext.BaseDirectory, "yardstick");
        Command.Output(
            "g++", "-O3", "-march=native", "-o", program, Path.Combine(AppContext.BaseDirectory, "tandem_restart.cpp"));
        return program;
    });

    /// <param name="model"><c>jackson</c> or <c>erlang</c>.</param>
    public static (double Nanoseconds, double Work) Measure(string model, double seconds)
    {
        using var result = JsonDocument.Parse(Command.Output(Program.Value, model, $"{seconds}"));
        return (result.RootElement.GetProperty("nsPerEvent").GetDouble(), result.RootElement.GetProperty("work").GetDouble());
    }
}
