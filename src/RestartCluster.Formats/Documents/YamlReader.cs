using System.Text.RegularExpressions;
using RestartCluster.Formats.Input;
using YamlDotNet.Core;

using Events = YamlDotNet.Core.Events;

namespace RestartCluster.Formats.Documents;

/// <summary>Builds the elements of one YAML or JSON document from the parser's events, within the limits on input.</summary>
internal sealed partial class YamlReader
{
    private const string MergeKey = "<<";

    /// <summary>Each piece copies those before it, so a longer expression with commas needs quotes.</summary>
    private const int LongestCall = 10_000;

    private readonly SourceFile file;
    private readonly Parser parser;
    private readonly Dictionary<string, Element> anchors = [];
    private long aliasedSize;
    private int elements;

    private YamlReader(SourceFile file) => (this.file, parser) = (file, new Parser(new StringReader(file.Text)));

    public static Element Read(SourceFile file)
    {
        file = file with { Text = AsYaml(file.Text) };
        var reader = new YamlReader(file);
        try
        {
            return reader.ReadDocument();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            // The scanner reports some errors without a place, and some unclosed brackets and bad escapes without words.
            var last = reader.parser.Current?.End ?? Mark.Empty;
            var (start, end) = error is YamlException { End.Index: > 0 } placed ? (placed.Start, placed.End) : (last, last);
            string complaint = error is YamlException ? error.Message : "a bracket or quote from here on is not closed properly";
            throw YamlPitfalls.Explain(file, reader.At(start), reader.At(end), complaint);
        }
    }

    /// <summary>Blanks what people type and YAML lacks: comments in JSON, and tabs on lines that hold nothing else.</summary>
    public static string AsYaml(string text)
    {
        text = BlankLine().Replace(text, Blanks);
        return JsonStart().IsMatch(text) ? QuotedOrComment().Replace(text, m => m.Groups[1].Success ? Blanks(m) : m.Value) : text;

        static string Blanks(Match found) => string.Concat(found.Value.Select(c => c == '\n' ? c : ' '));
    }

    [GeneratedRegex(@"^(?>[^\S\n]+)(?=#|$)", RegexOptions.Multiline)]
    private static partial Regex BlankLine();

    [GeneratedRegex(@"\A(?>\s+|(?://|#).*|/\*(?s:.*?)\*/)*\{")]
    private static partial Regex JsonStart();

    // Within a value without quotes, as in data//a.csv, two slashes begin no comment.
    [GeneratedRegex(
        """["](?>\\.|[^"\n])*"?|(?<![\w'])'[^'\n]*'|(?<!\S)#.*|((?<![\w./])//.*|//(?: .*|$)|/\*(?s:.*?)(?:\*/|\z))""",
        RegexOptions.Multiline)]
    private static partial Regex QuotedOrComment();

    // Inside brackets a comma ends a value, even between the arguments of a call. The pieces are put together again.
    private static Scalar? Continued(Element? value, Element next) =>
        value is Scalar { IsPlain: true } start && start.Text.AsSpan().Count('(') > start.Text.AsSpan().Count(')')
        && next is Scalar { IsPlain: true } rest && start.Text.Length < LongestCall
            ? new(start.At, $"{start.Text},{rest.Text}", isPlain: true)
            : null;

    private Element ReadDocument()
    {
        parser.Consume<Events.StreamStart>();
        Element? document = null;
        while (parser.TryConsume<Events.DocumentStart>(out _))
        {
            var next = ReadElement(0);
            parser.Consume<Events.DocumentEnd>();
            if (next is Scalar { IsBlank: true })
                continue;
            document = document is null
                ? next
                : throw new InputException(next.At, "a second document begins here; a file holds one");
        }

        return document ?? throw new InputException(new(file.Name, 1), "the file is empty");
    }

    private Element ReadElement(int depth)
    {
        if (++elements > Limits.Elements)
            throw new InputException(
                At(parser.Current!.Start), $"there are more keys and values than the limit of {Limits.Elements}");
        if (parser.TryConsume<Events.AnchorAlias>(out var alias))
            return Resolve(alias.Value.Value, At(alias.Start));

        var start = parser.Consume<Events.NodeEvent>();
        var at = At(start.Start);
        if (depth > Limits.Nesting)
            throw new InputException(at, $"the nesting is deeper than the limit of {Limits.Nesting} levels");
        if (!start.Tag.IsEmpty && !start.Tag.Value.StartsWith("tag:yaml.org,2002:", StringComparison.Ordinal))
            throw new InputException(at, "YAML reads a leading '!' as a tag; put the whole expression in quotes");

        Element element = start switch
        {
            Events.Scalar scalar => new Scalar(at, scalar.Value, scalar.Style == ScalarStyle.Plain),
            Events.SequenceStart list => ReadSequence(at, list.Style == Events.SequenceStyle.Flow, depth),
            _ => ReadMapping(at, start is Events.MappingStart { Style: Events.MappingStyle.Flow }, depth),
        };
        if (!start.Anchor.IsEmpty)
            anchors[start.Anchor.Value] = element;
        return element;
    }

    private Sequence ReadSequence(Location at, bool inBrackets, int depth)
    {
        var items = new List<Element>();
        while (!parser.TryConsume<Events.SequenceEnd>(out _))
        {
            var item = ReadElement(depth + 1);
            if (inBrackets && Continued(items.LastOrDefault(), item) is { } whole)
                items[^1] = whole;
            else
                items.Add(item);
        }

        if (inBrackets)
            YamlPitfalls.CheckList(items);
        return new(at, items);
    }

    private Mapping ReadMapping(Location at, bool inBraces, int depth)
    {
        List<Pair> pairs = [], merged = [];
        var keys = new Dictionary<string, Scalar>();
        while (!parser.TryConsume<Events.MappingEnd>(out _))
        {
            var written = ReadElement(depth + 1);
            var key = written as Scalar ?? throw new InputException(written.At, "a key must be a word, not a list or a mapping");
            var pair = new Pair(key, ReadElement(depth + 1));
            if (inBraces && pair.Value is Scalar { IsBlank: true } && Continued(pairs.LastOrDefault()?.Value, key) is { } whole)
            {
                pairs[^1] = pairs[^1] with { Value = whole };
                continue;
            }

            if (inBraces)
                YamlPitfalls.CheckPair(pairs.LastOrDefault(), pair);
            if (!keys.TryAdd(key.Text, key))
                throw Duplicate(key.Text, keys[key.Text].At, key.At);
            if (key.Text == MergeKey)
                merged.AddRange(Merged(pair));
            else
                pairs.Add(pair);
        }

        return new(at, [.. pairs, .. merged.Where(pair => keys.TryAdd(pair.Key.Text, pair.Key))]);
    }

    public static InputException Duplicate(string key, Location first, Location second) =>
        new(second, $"duplicate key {InputException.Quote(key)}: it is already given on line {first.Line}");

    private static IEnumerable<Pair> Merged(Pair merge) => (merge.Value is Sequence list ? list.Items : [merge.Value])
        .SelectMany(source => (source as Mapping)?.Pairs ?? throw new InputException(merge.Key.At, "'<<' merges only mappings"));

    private Element Resolve(string alias, Location at)
    {
        if (!anchors.TryGetValue(alias, out var element))
            throw new InputException(at, $"the alias *{alias} names no anchor that is complete above it");
        aliasedSize += element.Size;
        return aliasedSize <= Limits.AliasedSize
            ? element
            : throw new InputException(at, $"the aliases stand for more text than the limit of {Limits.AliasedSize >> 20} MB");
    }

    private Location At(Mark mark) => new(file.Name, (int)mark.Line, (int)mark.Column);
}
