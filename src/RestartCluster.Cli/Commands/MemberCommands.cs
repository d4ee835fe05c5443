using System.CommandLine;
using RestartCluster.Cli.Options;
using RestartCluster.Node.Control;

namespace RestartCluster.Cli.Commands;

internal static class MemberCommands
{
    public static Command Create(Terminal terminal) => new Command("cluster", "See and change the members of a cluster.")
    {
        Show(terminal),
        Remove("leave", "Have a node leave the cluster and exit.", Removal.Leave, terminal),
        Remove("down", "Remove a node that does not answer. If it is alive after all, it joins anew.", Removal.Down, terminal),
    }.WithExamples("cluster show --url http://127.0.0.1:8080", "cluster leave 127.0.0.1:4054");

    private static Command Show(Terminal terminal)
    {
        var json = ResultOptions.Json();
        var command = new Command("show", "List the nodes with their state and speed.") { json };
        var connection = new ConnectionOptions(command);
        command.SetAction(async (parsed, token) =>
        {
            using var control = connection.Connect(parsed);
            var cluster = await control.ClusterAsync(token);
            terminal.Out.WriteLine(parsed.GetValue(json) ? ControlJson.Write(cluster) : StatusText.Cluster(cluster));
        });
        return command;
    }

    private static Command Remove(string name, string description, Removal removal, Terminal terminal)
    {
        var node = new Argument<string>("HOST:PORT")
        {
            Description =
                "The node, as cluster show names it." + (removal == Removal.Leave ? " [default: the one at --url]" : ""),
            Arity = removal == Removal.Leave ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        };
        var command = new Command(name, description) { node };
        var connection = new ConnectionOptions(command);
        command.SetAction(async (parsed, token) =>
        {
            using var control = connection.Connect(parsed);
            string address = parsed.GetValue(node)?.Split('@')[^1] ?? (await control.ClusterAsync(token)).Self;
            await control.RemoveAsync(address, removal, token);
            terminal.Out.WriteLine($"{address} is {(removal == Removal.Leave ? "leaving" : "down")}");
        });
        return command;
    }
}
