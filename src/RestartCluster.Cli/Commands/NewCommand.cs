using System.CommandLine;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Input;

namespace RestartCluster.Cli.Commands;

/// <summary>Writes the files in the Starters folder, and the JSON Schema: all that this assembly embeds.</summary>
internal static class NewCommand
{
    public static string[] Kinds => [.. typeof(NewCommand).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal)];

    public static Command Create(Terminal terminal)
    {
        var kind = new Argument<string>("KIND") { Description = $"One of {string.Join(", ", Kinds)}." };
        var file =
            new Argument<string?>("FILE") { Description = "The file to create. [default: standard output]", Arity = new(0, 1) };
        var command =
            new Command("new", "Write a commented experiment to start from, or the JSON Schema for editors.") { kind, file };
        command.SetAction(parsed =>
        {
            string chosen = Entry.Option(kind.Name, parsed.GetRequiredValue(kind), new())!.Choice("kind", Kinds);
            using var embedded = new StreamReader(typeof(NewCommand).Assembly.GetManifestResourceStream(chosen)!);
            string starter = embedded.ReadToEnd();
            if (parsed.GetValue(file) is not { Length: > 0 } path)
            {
                terminal.Out.Write(starter);
                return;
            }

            if (Path.Exists(path))
                throw new InputException(new(path), "it exists already, and is left as it is");
            using var created = new StreamWriter(new FileStream(path, FileMode.CreateNew));
            created.Write(starter);
        });
        return command.WithExamples("new network my-network.yaml", "new schema experiment.schema.json");
    }
}
