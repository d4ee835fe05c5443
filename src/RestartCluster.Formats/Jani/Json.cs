using System.Text.Json;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Jani;

/// <summary>A JSON value that knows where it was written.</summary>
/// <param name="Text">The content of a string, or a number as written.</param>
internal sealed record Json(JsonTokenType Kind, Location At, string Text = "")
{
    public IReadOnlyList<Json> Elements { get; init; } = [];

    public IReadOnlyDictionary<string, Json> Members { get; init; } = ImmutableDictionary<string, Json>.Empty;

    /// <summary>A member that must be there.</summary>
    public Json this[string key] => Optional(key) ?? throw new InputException(At, $"the key '{key}' is missing here");

    public Json? Optional(string key) => Of(JsonTokenType.StartObject, "an object").Members.GetValueOrDefault(key);

    /// <summary>The elements of a member that is an array, or none if it is left out.</summary>
    public IReadOnlyList<Json> List(string key) => Optional(key)?.Of(JsonTokenType.StartArray, "an array").Elements ?? [];

    /// <summary>A member that is true or false, and false if it is left out.</summary>
    public bool Flag(string key) =>
        Optional(key) is { Kind: not JsonTokenType.False } flag && flag.Of(JsonTokenType.True, "true or false") == flag;

    public string String() => Of(JsonTokenType.String, "a string").Text;

    /// <summary>This object, once it is known to have no other keys. Any object may have a comment.</summary>
    public Json Only(params string[] keys)
    {
        foreach (var (key, value) in Of(JsonTokenType.StartObject, "an object").Members)
        {
            if (key != "comment" && !keys.Contains(key))
                throw new InputException(value.At, NearName.Unknown("or unsupported key", key, keys));
        }

        return this;
    }

    /// <summary>Refuses a member that JANI has but that cannot be simulated here, unless it is an empty array.</summary>
    public Json Without(string key, string? advice = null) =>
        Optional(key) is { } value and not { Kind: JsonTokenType.StartArray, Elements: [] }
            ? throw ModelError.Unsupported($"'{key}'", value.At, advice)
            : this;

    private Json Of(JsonTokenType kind, string what) =>
        Kind == kind ? this : throw new InputException(At, $"expected {what} here");
}
