using RestartCluster.Formats.Input;
using static RestartCluster.Formats.Input.InputException;

namespace RestartCluster.Formats.Documents;

/// <summary>Recognises the slips that YAML misreads, or reports in words that do not name the cause.</summary>
internal static class YamlPitfalls
{
    /// <summary>Words a syntax error that the parser found between two places.</summary>
    public static InputException Explain(SourceFile file, Location start, Location end, string complaint)
    {
        string[] lines = file.Text.TrimEnd().Split('\n');
        bool isJson = file.Text.AsSpan().TrimStart().StartsWith('{');

        // The parser often stumbles a line away from the slip, and gives no place at all for some tabs.
        bool isTab = complaint.Contains(" tab", StringComparison.Ordinal);
        int before = Array.FindLastIndex([.. lines.Take(start.Line - 1)], line => line.TrimStart() is not ([] or ['#', ..])) + 1;
        for (int line = Math.Max(before, 1); line <= lines.Length && (isTab || line <= end.Line + 1); line++)
        {
            if (Slip(lines[line - 1], isJson) is { } cause)
                return new(new(file.Name, line), cause);
        }

        var at = end.Line <= lines.Length ? end : start.Line <= lines.Length ? start : new(file.Name, lines.Length);
        return new(at, $"this is not valid {(isJson ? "JSON" : "YAML")}: {complaint.TrimEnd('.')}; "
            + "check the indentation, the brackets and the space after each colon");
    }

    /// <summary>In braces a comma ends a value, so <c>{rate: 0,5}</c> has a key called 5.</summary>
    public static void CheckPair(Pair? previous, Pair pair)
    {
        if (previous?.Value is Scalar value)
        {
            if (pair.Value is Scalar { IsBlank: true } && value.Text.Count('(') > value.Text.Count(')'))
                throw new InputException(
                    value.At, $"inside braces a comma ends the value {Quote(value.Text)}; put the expression in quotes");
            if (pair.Value is Scalar { IsBlank: true } && AreHalvesOfANumber(value, pair.Key))
                throw DecimalComma(value.At, $"{value.Text},{pair.Key.Text}");
        }

        if (pair.Value is Scalar { IsBlank: true } && pair.Key.Text.Contains(':'))
            throw new InputException(pair.Key.At, $"{Quote(pair.Key.Text)} needs a space after the colon");
    }

    /// <summary><c>[1,2,3]</c> is three numbers, but <c>[0,5, 0,5]</c> spaces its commas in two ways and may be two.</summary>
    public static void CheckList(IReadOnlyList<Element> items)
    {
        var neighbours = items.Zip(items.Skip(1)).Where(pair => pair.First.At.Line == pair.Second.At.Line).ToList();
        if (neighbours.Find(pair => AreHalvesOfANumber(pair.First, pair.Second)) is (Scalar whole, Scalar fraction)
            && neighbours.Exists(pair => pair.First is Scalar first && pair.Second.At.Column > EndOf(first) + 1))
        {
            throw DecimalComma(whole.At, $"{whole.Text},{fraction.Text}");
        }
    }

    private static string? Slip(string line, bool isJson) => line.TrimStart() switch
    {
        [] or ['#', ..] => null,
        ['`', '`', '`', ..] => "this is a Markdown fence; remove it, and the one at the end",
        ['/', '/' or '*', ..] => "a comment starts with '#', not with '//' or '/*'",
        var rest when !isJson && line.AsSpan(0, line.Length - rest.Length).Contains('\t') =>
            "the line is indented with a tab; YAML allows only spaces",
        _ => SpecialSpace(line.Split('#')[0]),
    };

    private static bool AreHalvesOfANumber(Element a, Element b) =>
        a is Scalar { Text: [.., >= '0' and <= '9'] } whole && b is Scalar { Text: [>= '0' and <= '9', ..] }
        && b.At.Line == a.At.Line && b.At.Column == EndOf(whole) + 1;

    private static int EndOf(Scalar scalar) => scalar.At.Column + scalar.Text.Length;
}
