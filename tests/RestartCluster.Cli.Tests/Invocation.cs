using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RestartCluster.Cli.Startup;

namespace RestartCluster.Cli.Tests;

/// <summary>What a user sees of one command.</summary>
internal sealed partial record Invocation(int Status, string Out, string Error)
{
    public JsonNode Json => JsonNode.Parse(Out)!;

    public static async Task<Invocation> Of(string commandLine)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        int status = await Tool.RunAsync(Split(commandLine), new(output, error), TestContext.Current.CancellationToken);
        return new(status, output.ToString(), error.ToString());
    }

    public static async Task<Invocation> Succeeding(string commandLine)
    {
        var invocation = await Of(commandLine);
        Assert.True(invocation.Status == 0, $"'{commandLine}' exited {invocation.Status}:\n{invocation.Error}{invocation.Out}");
        return invocation;
    }

    /// <summary>As a shell would, up to any redirection.</summary>
    public static string[] Split(string commandLine) =>
        [.. Words().Matches(commandLine).TakeWhile(word => word.Value != ">").Select(word => word.Groups["word"].Value)];

    [GeneratedRegex(@"'(?<word>[^']*)'|""(?<word>[^""]*)""|(?<word>\S+)")]
    private static partial Regex Words();
}
