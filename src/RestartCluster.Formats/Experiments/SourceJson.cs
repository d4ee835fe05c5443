using System.Text.Json;
using System.Text.Json.Serialization;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>An <see cref="ExperimentSource"/> as one JSON object, for requests and storage.</summary>
internal static partial class SourceJson
{
    private const int Version = 1;

    private static readonly Location Whole = new("request");

    public static string Write(ExperimentSource source) => JsonSerializer.Serialize(
        new Stored(source.Main, new(source.Files, StringComparer.Ordinal), source.Options), Contract.Default.Stored);

    public static ExperimentSource Read(string json)
    {
        Stored? stored;
        try
        {
            stored = JsonSerializer.Deserialize(json, Contract.Default.Stored);
        }
        catch (JsonException error)
        {
            throw new InputException(Whole with { Line = (int)(error.LineNumber ?? 0) + 1 }, error.Message);
        }

        var options = stored?.Options ?? new();
        options = options.Set.IsDefault ? options with { Set = [] } : options;
        if (stored is null || stored.Files.ContainsValue(null!) || options.Set.Contains(null!))
            throw new InputException(Whole, "null stands where a text is needed");
        return stored.Version == Version
            ? new(stored.Main, stored.Files.ToImmutableDictionary(), options)
            : throw new InputException(Whole, $"this release reads version {Version}, not version {stored.Version}");
    }

    private sealed record Stored(
        string Main, SortedDictionary<string, string> Files, RunOptions? Options = null, int Version = Version);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        AllowDuplicateProperties = false,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true)]
    [JsonSerializable(typeof(Stored))]
    private sealed partial class Contract : JsonSerializerContext;
}
