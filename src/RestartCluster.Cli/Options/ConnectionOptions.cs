using System.CommandLine;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Http;

namespace RestartCluster.Cli.Options;

/// <summary>How to reach a node.</summary>
internal sealed class ConnectionOptions
{
    private readonly Option<string> url = ExperimentOptions.Text(
        "--url", "URL,...", "Any node's HTTP address, or several. [default: RESTARTSIM_URL, or http://127.0.0.1:8080]");

    private readonly Option<string> tokenFile =
        ExperimentOptions.Text("--token-file", "FILE", "A file with the node's token. [default: the value of RESTARTSIM_TOKEN]");

    private readonly Option<string> caFile = ExperimentOptions.Text(
        "--ca-file", "FILE", "The authority to trust for HTTPS, in PEM. [default: RESTARTSIM_CA_FILE, or the system's]");

    /// <summary>Adds the options to a command.</summary>
    public ConnectionOptions(Command command)
    {
        command.Add(url);
        command.Add(tokenFile);
        command.Add(caFile);
    }

    public HttpControl Connect(ParseResult parsed)
    {
        string? token = (parsed.GetValue(tokenFile) ?? Variable("token-file")) is { } file
            ? SettingSources.ReadFile("token-file", file)
            : Variable("token");
        var authorities = (parsed.GetValue(caFile) ?? Variable("ca-file")) is { } path
            ? new CertificateAuthorities("ca-file", path)
            : null;
        return new(parsed.GetValue(url) ?? Variable("url") ?? "127.0.0.1:8080", token?.Trim(), authorities);
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(NodeSetting.Variable(name)) is { Length: > 0 } value ? value : null;
}
