using System.Text;
using System.Text.Json;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Jani;

/// <summary>Reads JSON into values that keep their lines, which the framework's documents do not.</summary>
internal ref struct JsonReader
{
    private readonly byte[] bytes;
    private readonly LineIndex lines;
    private Utf8JsonReader reader;
    private (int Bytes, int Characters) passed;

    private JsonReader(SourceFile file)
    {
        (bytes, lines) = (Encoding.UTF8.GetBytes(file.Text), new(file.Text, new(file.Name, 1, 1)));

        // JANI nests an object for each operation of an expression.
        reader = new(bytes, new JsonReaderOptions
        {
            MaxDepth = Limits.ExpressionDepth,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        });
    }

    public static Json Read(SourceFile file)
    {
        var json = new JsonReader(file);
        try
        {
            json.reader.Read();
            var root = json.Value();
            json.reader.Read();
            return root;
        }
        catch (JsonException error)
        {
            var at = new Location(file.Name, (int)(error.LineNumber ?? 0) + 1, (int)(error.BytePositionInLine ?? 0) + 1);
            var read = json.bytes.AsSpan(json.passed.Bytes).TrimStart("-0123456789"u8);
            bool isDecimalComma = json.reader.TokenType == JsonTokenType.Number
                && read is [(byte)',', >= (byte)'0' and <= (byte)'9', ..];
            throw new InputException(at, isDecimalComma
                ? "write a decimal point, not a decimal comma"
                : InputException.SpecialSpace(file.Text.Split('\n').ElementAtOrDefault(at.Line - 1) ?? "")
                ?? $"this is not valid JSON: {error.Message.Split(" LineNumber")[0]}");
        }
    }

    private Json Value()
    {
        var (kind, at) = (reader.TokenType, Here());
        switch (kind)
        {
            case JsonTokenType.StartArray:
                var elements = new List<Json>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                    elements.Add(Value());
                return new(kind, at) { Elements = elements };
            case JsonTokenType.StartObject:
                var members = new Dictionary<string, Json>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var (key, keyAt) = (String(), Here());
                    reader.Read();
                    if (!members.TryAdd(key, Value()))
                        throw new InputException(
                            keyAt, $"duplicate key {InputException.Quote(key)}; the other is on line {members[key].At.Line}");
                }

                return new(kind, at) { Members = members };
            default:
                return new(kind, at, kind == JsonTokenType.String ? String() : Encoding.UTF8.GetString(reader.ValueSpan));
        }
    }

    private string String()
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw new InputException(Here(), "this string has half of a surrogate pair");
        }
    }

    private Location Here()
    {
        int start = (int)reader.TokenStartIndex;
        passed = (start, passed.Characters + Encoding.UTF8.GetCharCount(bytes.AsSpan(passed.Bytes..start)));
        return lines.At(passed.Characters);
    }
}
