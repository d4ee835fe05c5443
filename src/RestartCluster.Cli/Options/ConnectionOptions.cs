using System.CommandLine;
using RestartCluster.Cli.Running;
using RestartCluster.Node;
using RestartCluster.Node.Control;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Http;
using RestartCluster.Node.Jobs;

namespace RestartCluster.Cli.Options;

/// <summary>How to reach a node.</summary>
internal sealed class ConnectionOptions
{
    private readonly Option<string> url = ExperimentOptions.Text(
        "--url", "URL,...", "Any node's HTTP address, or several. [default: RESTARTSIM_URL, or http://127.0.0.1:8080]");

    private readonly Option<string> tokenFile =
        ExperimentOptions.Text("--token-file", "FILE", "A file with the node's token. [default: the value of RESTARTSIM_TOKEN]");

    /// <summary>Adds the options to a command.</summary>
    public ConnectionOptions(Command command)
    {
        command.Add(url);
        command.Add(tokenFile);
    }

    /// <summary>Turns a refusal into a message and an exit status.</summary>
    public async Task<int> UseAsync(ParseResult parsed, Terminal terminal, Func<IControl, Task<int>> use)
    {
        try
        {
            string? token = (parsed.GetValue(tokenFile) ?? Variable("token-file")) is { } file
                ? SettingSources.ReadFile("token-file", file)
                : Variable("token");
            using var control =
                new HttpControl(parsed.GetValue(url) ?? Variable("url") ?? "http://127.0.0.1:8080", token?.Trim());
            return await use(control);
        }
        catch (Exception fault) when (fault is ControlException or SettingException)
        {
            terminal.Complain(fault.Message);
            return fault is ControlException { Kind: not (RefusalKind.BadInput or RefusalKind.NotFound or RefusalKind.Conflict) }
                ? ExitStatus.Failure
                : ExitStatus.BadInput;
        }
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(Setting.Variable(name)) is { Length: > 0 } value ? value : null;
}
