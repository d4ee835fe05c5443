using System.Diagnostics;
using System.Text.Json.Nodes;
using RestartCluster.Cli.Startup;

namespace RestartCluster.Cli.Tests;

/// <summary>The runtime chooses its instructions when a process starts, so each set needs a process of its own.</summary>
[Trait("Category", "Slow")]
public class InstructionSetTests
{
    private const string Tandem = """
        model:
          type: network
          nodes:
            q1: {arrivals: {rate: 1}, service: {law: erlang, phases: 2, rate: 2}, route: {q2: 1}}
            q2: {service: {rate: 3}}

        """;

    [Theory(Timeout = 300_000)]
    [InlineData("{type: steady-state, event: q2 >= 9}", "{type: restart, importance: 0.5*q1 + q2, randomised: true}")]
    [InlineData("{type: reach, event: q2 >= 7, within: 5}", "{type: fixed-effort, importance: log(1 + q1) + q2}")]
    [InlineData("{type: reach, event: q2 >= 9, before: q1 + q2 == 0}", "{type: importance-sampling}")]
    public async Task Every_instruction_set_gives_the_same_digits(string measure, string method)
    {
        string file = Workplace.Write($"{Tandem}measure: {measure}\nmethod: {method}\n");

        string widest = await Digits(file, switchedOff: null);

        Assert.Equal(widest, await Digits(file, "DOTNET_EnableAVX512"));
        Assert.Equal(widest, await Digits(file, "DOTNET_EnableHWIntrinsic"));
    }

    private static async Task<string> Digits(string file, string? switchedOff)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Tool).Assembly.Location, "run", file, "--json", "--precision", "20%"])
        {
            RedirectStandardOutput = true,
        };
        if (switchedOff is not null)
            start.Environment[switchedOff] = "0";
        using var process = Process.Start(start)!;
        var result = JsonNode.Parse(await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken))!;
        Assert.True((bool)result["converged"]!);
        return $"{result["estimate"]} {result["interval"]!.ToJsonString()} {result["events"]}";
    }
}
