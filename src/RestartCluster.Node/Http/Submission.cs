using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.OpenApi;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;

namespace RestartCluster.Node.Http;

/// <summary>The body of a submission. The schema that the OpenAPI document shows is the one that a request is held to.</summary>
internal static class Submission
{
    public const string Json = "application/json";
    public const string Yaml = "application/yaml";

    private static readonly Location Whole = new("request");

    public static OpenApiSchema Schema() => Object(["main", "files"], new()
    {
        ["main"] = new OpenApiSchema { Type = JsonSchemaType.String, Description = "The name of the file to run." },
        ["files"] = new OpenApiSchema
        {
            Type = JsonSchemaType.Object,
            AdditionalProperties = new OpenApiSchema { Type = JsonSchemaType.String },
            Description = "The text of each file, by its name.",
        },
        ["options"] = Options(),
        ["version"] = new OpenApiSchema { Type = JsonSchemaType.Integer, Description = "1, if given." },
    });

    public static async Task<ExperimentSource> ReadAsync(HttpRequest request, CancellationToken token)
    {
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body, token);
        return request.HasJsonContentType()
            ? ExperimentSource.FromJson(Checked(Encoding.UTF8.GetString(body.ToArray()).TrimStart('\uFEFF')))
            : ExperimentSource.Of(TextDecoder.Decode("experiment.yaml", body.ToArray()));
    }

    private static OpenApiSchema Options()
    {
        var options = Object([], typeof(RunOptions).GetProperties().ToDictionary(
            option => JsonNamingPolicy.CamelCase.ConvertName(option.Name),
            IOpenApiSchema (option) => option.PropertyType == typeof(string)
                ? new OpenApiSchema { Type = JsonSchemaType.String | JsonSchemaType.Null }
                : new OpenApiSchema { Type = JsonSchemaType.Array, Items = new OpenApiSchema { Type = JsonSchemaType.String } }));
        options.Type |= JsonSchemaType.Null;
        options.Description = "The options of restartsim run, as they would be typed.";
        return options;
    }

    private static OpenApiSchema Object(HashSet<string> required, Dictionary<string, IOpenApiSchema> properties) =>
        new() { Type = JsonSchemaType.Object, Required = required, Properties = properties, AdditionalPropertiesAllowed = false };

    // The serializer's own complaints are in terms of .NET types.
    private static string Checked(string json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            Check(document.RootElement, Schema(), "$");
            return json;
        }
        catch (JsonException error)
        {
            throw new InputException(
                Whole with { Line = (int)(error.LineNumber ?? 0) + 1 },
                $"this is not valid JSON from byte {error.BytePositionInLine + 1} of the line on");
        }
        catch (InvalidOperationException)
        {
            throw new InputException(Whole, @"a \u escape gives half of a surrogate pair");
        }
    }

    private static void Check(JsonElement value, IOpenApiSchema schema, string path)
    {
        var type = value.ValueKind switch
        {
            JsonValueKind.Object => JsonSchemaType.Object,
            JsonValueKind.Array => JsonSchemaType.Array,
            JsonValueKind.String when value.GetString() is not null => JsonSchemaType.String,
            JsonValueKind.Number => value.TryGetInt32(out _) ? JsonSchemaType.Integer : JsonSchemaType.Number,
            JsonValueKind.Null => JsonSchemaType.Null,
            _ => JsonSchemaType.Boolean,
        };
        if ((schema.Type & type) == 0)
            throw Bad(path, $"expected a JSON {Api.Word(schema.Type!.Value & ~JsonSchemaType.Null)}, found {Api.Word(type)}");
        if (type == JsonSchemaType.Object)
            CheckMembers(value, schema, path);
        if (type == JsonSchemaType.Array)
        {
            foreach (var (index, item) in value.EnumerateArray().Index())
                Check(item, schema.Items!, $"{path}[{index}]");
        }
    }

    private static void CheckMembers(JsonElement value, IOpenApiSchema schema, string path)
    {
        HashSet<string> seen = [];
        foreach (var member in value.EnumerateObject())
        {
            if (!seen.Add(member.Name))
                throw Bad(path, $"'{member.Name}' is given twice");
            var expected = schema.AdditionalProperties;
            if (expected is null && !schema.Properties!.TryGetValue(member.Name, out expected))
                throw Bad(path, NearName.Unknown("key", member.Name, schema.Properties.Keys));
            Check(member.Value, expected, $"{path}.{member.Name}");
        }

        if (schema.Required?.Except(seen).FirstOrDefault() is { } missing)
            throw Bad(path, $"'{missing}' is missing");
    }

    private static InputException Bad(string path, string cause) => new(Whole, $"{path}: {cause}");
}
