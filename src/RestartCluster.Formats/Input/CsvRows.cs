namespace RestartCluster.Formats.Input;

/// <summary>Steps through the rows of a CSV file that are not empty. It makes no strings, since there may be millions.</summary>
/// <param name="separator"><see cref="NoSeparator"/> if each row is one cell.</param>
/// <param name="skipsFirstLine">Whether that only declares the separator.</param>
internal sealed class CsvRows(SourceFile file, char separator, bool skipsFirstLine)
{
    public const char NoSeparator = '\n';

    private readonly List<(int Start, int End)> cells = [];
    private readonly string text = file.Text;
    private int next = skipsFirstLine ? file.Text.IndexOf('\n') is >= 0 and var end ? end + 1 : file.Text.Length : 0;

    /// <summary>Where the row begins in the text.</summary>
    public int Offset { get; private set; }

    public int Count => cells.Count;

    /// <summary>The cells up to the last that is not empty.</summary>
    public int Width { get; private set; }

    public Location At => file.At(Offset) with { Column = 0 };

    /// <summary>A cell without its quotes and the spaces round it; empty beyond the end of the row.</summary>
    public ReadOnlySpan<char> this[int column] =>
        column < cells.Count ? text.AsSpan(cells[column].Start, cells[column].End - cells[column].Start).Trim() : [];

    public string[] ToArray() => [.. Enumerable.Range(0, Width).Select(column => this[column].ToString().Replace("\"\"", "\""))];

    public bool MoveNext()
    {
        while (next < text.Length)
        {
            Offset = next;
            cells.Clear();
            do
                ReadCell();
            while (next++ < text.Length && text[next - 1] != '\n');

            for (Width = cells.Count; Width > 0; Width--)
            {
                if (!this[Width - 1].IsEmpty)
                    return true;
            }
        }

        return false;
    }

    private void ReadCell()
    {
        int start = next;
        while (start < text.Length && text[start] == ' ')
            start++;
        int closing = start < text.Length && text[start] == '"' ? ClosingQuote(start) : start;
        int length = text.AsSpan(closing).IndexOfAny(separator, '\n');
        next = length < 0 ? text.Length : closing + length;
        bool isQuoted = closing > start && text.AsSpan(closing + 1, next - closing - 1).IsWhiteSpace();
        cells.Add(isQuoted ? (start + 1, closing) : (start, next));
    }

    private int ClosingQuote(int opening)
    {
        for (int at = opening + 1; (at = text.IndexOf('"', at)) >= 0; at += 2)
        {
            if (at + 1 == text.Length || text[at + 1] != '"')
                return at;
        }

        throw new InputException(file.At(opening), "this quote is never closed");
    }
}
