using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>What a name in a model file stands for.</summary>
internal abstract record Definition(string Name, Location At);

/// <summary>A name whose meaning is at hand: a variable, an argument or a built-in label.</summary>
internal sealed record BoundName(string Name, Typed Value, Location At) : Definition(Name, At);

/// <param name="Value">Null if the file leaves the value to the user.</param>
internal sealed record ConstantDefinition(string Name, ValueKind Kind, Syntax? Value, Location At) : Definition(Name, At);

/// <summary>A formula or a label.</summary>
internal sealed record Abbreviation(string Name, Syntax Body, Location At) : Definition(Name, At)
{
    public bool IsLabel => Name.StartsWith('"');
}

internal sealed record FunctionDefinition(
    string Function, ValueKind Kind, ImmutableArray<(string Name, ValueKind Kind)> Parameters, Syntax Body, Location At)
    : Definition(Key(Function), At)
{
    /// <summary>A function may share its name with a variable, so it is filed under another.</summary>
    public static string Key(string function) => function + "()";
}
