using System.CommandLine;
using RestartCluster.Formats.Input;
using RestartCluster.Node.Control;
using RestartCluster.Studies.Scaling;
using static RestartCluster.Cli.Options.ExperimentOptions;

namespace RestartCluster.Cli.Options;

/// <summary>Where the workers run: here, or in Kubernetes.</summary>
internal sealed class ScalableClusterOptions
{
    private readonly Option<string> threads = Text("--threads", "N", "The threads of each local worker. [default: 1]");

    private readonly Option<string> deployment =
        Text("--deployment", "NAME", "Scale this Deployment, whose cluster answers at --url. [default: local processes]");

    private readonly Option<string> space = Text("--namespace", "NAME", "The Deployment's namespace. [default: kubectl's]");
    private readonly Option<string> context = Text("--context", "NAME", "The kubeconfig context. [default: kubectl's]");
    private readonly Option<string> kubectl = Text("--kubectl", "PROGRAM", "The program to call. [default: kubectl]");
    private readonly ConnectionOptions connection;

    /// <summary>Adds the options to a command.</summary>
    public ScalableClusterOptions(Command command)
    {
        foreach (var option in new[] { threads, deployment, space, context, kubectl })
            command.Add(option);
        connection = new(command);
    }

    public async Task<int> UseAsync(ParseResult parsed, Terminal terminal, Func<IScalableCluster, Task<int>> use)
    {
        using var remote = connection.Connect(parsed);
        await using IScalableCluster cluster =
            parsed.GetValue(deployment) is { } name ? Deployment(parsed, name, remote, terminal) : Local(parsed);
        return await use(cluster);
    }

    private static void Refuse(ParseResult parsed, string cause, params string[] options)
    {
        if (options.FirstOrDefault(option => parsed.GetValue<string>(option) is not null) is { } given)
            throw new InputException(new(given), cause);
    }

    private LocalCluster Local(ParseResult parsed)
    {
        Refuse(parsed, "it needs --deployment", space.Name, context.Name, kubectl.Name, "--url", "--token-file", "--ca-file");
        return new(ThreadsOption.Count(threads.Name, parsed.GetValue(threads)), parsed.GetValue<string[]>("--models") ?? []);
    }

    private KubernetesCluster Deployment(ParseResult parsed, string name, IControl control, Terminal terminal)
    {
        Refuse(parsed, "a Deployment's workers take their threads from their CPU limit", threads.Name);
        var given = new[] { space, context }.Where(option => parsed.GetValue(option) is not null)
            .Select(option => $"{option.Name}={parsed.GetValue(option)}");
        return new([parsed.GetValue(kubectl) ?? "kubectl", .. given], name, control, terminal.PrintError);
    }
}
