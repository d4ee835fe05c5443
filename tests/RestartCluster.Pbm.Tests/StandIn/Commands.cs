// A stand-in for the package Petabridge.Cmd: the names and signatures that public samples use, and only those that the adapter
// needs. What is internal here is for the tests.
namespace Petabridge.Cmd;

public sealed class CommandDefinitionBuilder
{
    private CommandDefinition command = new();

    public CommandDefinitionBuilder WithName(string name) => With(command with { Name = name });

    public CommandDefinitionBuilder WithDescription(string description) => With(command with { Description = description });

    public CommandDefinitionBuilder WithArgument(Func<CommandArgumentBuilder, CommandArgumentBuilder> describe) =>
        With(command with { Arguments = command.Arguments.Add(describe(new())) });

    public CommandDefinition Build() => command;

    private CommandDefinitionBuilder With(CommandDefinition changed)
    {
        command = changed;
        return this;
    }
}

public sealed record CommandArgumentBuilder
{
    internal string Name { get; init; } = "";

    internal string Description { get; init; } = "";

    internal string Switch { get; init; } = "";

    internal bool Mandatory { get; init; }

    internal bool Multiple { get; init; }

    public CommandArgumentBuilder WithName(string name) => this with { Name = name };

    public CommandArgumentBuilder WithDescription(string description) => this with { Description = description };

    public CommandArgumentBuilder WithSwitch(string flag) => this with { Switch = flag };

    public CommandArgumentBuilder IsMandatory(bool mandatory) => this with { Mandatory = mandatory };

    public CommandArgumentBuilder AllowMultiple(bool multiple) => this with { Multiple = multiple };
}

public sealed record CommandDefinition
{
    internal string Name { get; init; } = "";

    internal string Description { get; init; } = "";

    internal ImmutableArray<CommandArgumentBuilder> Arguments { get; init; } = [];
}

public sealed class CommandPalette(string moduleName, IEnumerable<CommandDefinition> commands)
{
    internal string ModuleName => moduleName;

    internal ImmutableArray<CommandDefinition> Commands { get; } = [.. commands];
}

public sealed class Command
{
    internal Command(string name, IEnumerable<Tuple<string, string>> arguments) => (Name, Arguments) = (name, [.. arguments]);

    public IReadOnlyList<Tuple<string, string>> Arguments { get; }

    internal string Name { get; }
}

/// <param name="final">Whether the client stops waiting for more.</param>
public class CommandResponse(string message, bool final = true)
{
    public static CommandResponse Empty { get; } = new("");

    internal string Message => message;

    internal bool Final => final;
}

public sealed class ErroredCommandResponse(string message, bool final = true) : CommandResponse(message, final);
