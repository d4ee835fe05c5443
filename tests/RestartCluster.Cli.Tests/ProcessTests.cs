using System.Diagnostics;
using System.Text.Json.Nodes;
using RestartCluster.Cli.Startup;

namespace RestartCluster.Cli.Tests;

/// <summary>What only a real process shows.</summary>
public class ProcessTests
{
    [Fact]
    public async Task The_version_is_the_tools_own()
    {
        using var process = Start("--version");

        string printed = await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);

        Assert.Equal(typeof(Tool).Assembly.GetName().Version!.ToString(3), printed.Trim());
    }

    [Fact(Timeout = 120_000)]
    [Trait("Category", "Slow")]
    public async Task A_signal_to_stop_prints_the_result_so_far()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It sends a POSIX signal.");
        var token = TestContext.Current.CancellationToken;
        using var process = Start("run examples/tandem.yaml --precision 1e-6 --time-limit 100s --threads 1 --json");

        // The first line of progress shows that it is simulating. A shell's background jobs ignore SIGINT, hence SIGTERM.
        Assert.DoesNotContain('\r', await process.StandardError.ReadLineAsync(token) ?? "\r");
        using var kill = Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]);
        var result = JsonNode.Parse(await process.StandardOutput.ReadToEndAsync(token))!;
        await process.WaitForExitAsync(token);

        Assert.Equal((3, false), (process.ExitCode, (bool)result["converged"]!));
        Assert.InRange((double)result["wallSeconds"]!, 0, 99);
        Assert.True((long)result["events"]! > 0);
    }

    private static Process Start(string arguments) =>
        Process.Start(new ProcessStartInfo("dotnet", $"\"{typeof(Tool).Assembly.Location}\" {arguments}")
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
}
