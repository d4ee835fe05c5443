using System.Collections.Concurrent;
using System.Diagnostics;

namespace RestartCluster.Node.Tests.Support;

/// <summary>A process that a test started, and that ends with it.</summary>
internal sealed class Child : IDisposable
{
    public static readonly string Tool =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "restartsim.exe" : "restartsim");

    private readonly Process process;
    private readonly ConcurrentQueue<string?> output = [], errors = [];

    /// <param name="environment">Each as <c>NAME=VALUE</c>.</param>
    public Child(string program, IEnumerable<string> arguments, params string[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };

        // The user's own settings must not lead a test to their cluster.
        foreach (string name in start.Environment.Keys.Where(IsSetting).ToList())
            start.Environment.Remove(name);
        foreach (string[] pair in environment.Select(pair => pair.Split('=', 2)))
            start.Environment[pair[0]] = pair[1];
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => output.Enqueue(line.Data);
        process.ErrorDataReceived += (_, line) => errors.Enqueue(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public string Output => string.Join('\n', output);

    public string Errors => string.Join('\n', errors);

    public bool HasExited => process.HasExited;

    /// <summary>Runs a program that must succeed.</summary>
    public static async Task<string> OutputAsync(string program, params string[] arguments)
    {
        using var child = new Child(program, arguments);
        Assert.True(await child.ExitAsync() == 0, $"{program} {string.Join(' ', arguments)} failed: {child.Errors}");
        return child.Output;
    }

    public async Task<int> ExitAsync(TimeSpan? longestWait = null)
    {
        await process.WaitForExitAsync(Samples.Token).WaitAsync(longestWait ?? Eventually.LongestWait);
        return process.ExitCode;
    }

    public Task SignalAsync(string signal) => OutputAsync("sh", "-c", $"kill -{signal} {process.Id}");

    /// <summary>SIGKILL.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private static bool IsSetting(string name) =>
        name.StartsWith("RESTARTSIM_", StringComparison.Ordinal)
            && !name.StartsWith("RESTARTSIM_TEST_", StringComparison.Ordinal);
}
