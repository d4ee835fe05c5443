using System.CommandLine;
using RestartCluster.Cli.Options;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Startup;

namespace RestartCluster.Cli.Commands;

internal static class NodeCommand
{
#if WITH_PBM
    private static NodeExtension? Extension => Pbm.PbmAdapter.AddTo;
#else
    private static NodeExtension? Extension => null;
#endif

    public static Command Create()
    {
        var command =
            new Command("node", "Run a node of a cluster until it is stopped. Every option also has a RESTARTSIM_ variable.");
        var options = NodeSetting.All.Where(setting => setting.Value is not null)
            .Prepend(new("config", "FILE", "A HOCON file with these settings and Akka's; see cluster-config/."))
            .ToDictionary(one => one.Name, one => ExperimentOptions.Text($"--{one.Name}", one.Value!, one.Description));
        options["insecure-remoting"].Arity = ArgumentArity.ZeroOrOne;
        foreach (var option in options.Values)
            command.Add(option);
        command.SetAction((parsed, stop) =>
        {
            return NodeHost.RunAsync(new(new SettingSources(Given, Environment.GetEnvironmentVariable)), Extension, stop);

            string? Given(string name) => options.TryGetValue(name, out var option) && parsed.GetResult(option) is { } given
                ? given.Tokens is [var value] ? value.Value : "true"
                : null;
        });
        return command.WithExamples(
            "node",
            "node --port 4054 --http 127.0.0.1:8081 --seed-nodes 127.0.0.1:4053 --threads 4",
            "node --config cluster-config/production.conf --host alpha.example.org");
    }
}
