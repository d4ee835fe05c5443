using System.Text.RegularExpressions;
using static RestartCluster.Formats.Input.InputException;

namespace RestartCluster.Formats.Input;

/// <summary>What the top of a CSV file shows: its separator, its header, where its data begin, and the column to read.</summary>
internal sealed partial class CsvLayout
{
    /// <summary>The rows that are looked at, which are many more than any title has.</summary>
    private const int TopRows = 1000;

    private readonly SourceFile file;
    private readonly CsvColumn wanted;
    private readonly char? declared;

    public CsvLayout(SourceFile file, CsvColumn wanted)
    {
        (this.file, this.wanted) = (file, wanted);
        var firstLine = file.Text.AsSpan(0, file.Text.IndexOf('\n') is >= 0 and var end ? end : file.Text.Length).Trim('"');
        declared = firstLine is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var separator, ..] ? separator : null;
        Separator = declared ?? "\t;|".Cast<char?>().FirstOrDefault(candidate => Separates(candidate!.Value)) ?? CommaOrNone();

        var top = Top(Separator);
        var (header, data) = Split(top);
        (Header, Start, Width) = (header?.Cells, data[0].Offset, header?.Cells.Length ?? data[0].Count);
        Column = Choose(data);

        // Otherwise a faulty first value would pass for a header or a row of units, and be left out in silence.
        foreach (var row in top.Where(row => row.Offset >= header?.Offset && row.Offset < Start))
        {
            if (row.Cells.ElementAtOrDefault(Column) is { } cell && !IsWantedName(cell) && FaultyValue().IsMatch(cell))
                throw Error(row, $"{Quote(cell)} is not a number; if it is the header, give it as the law's 'column', in quotes");
        }
    }

    public char Separator { get; }

    public string[]? Header { get; }

    /// <summary>Where the first row of data begins in the text.</summary>
    public int Start { get; }

    /// <summary>The cells that a row should have.</summary>
    public int Width { get; }

    /// <summary>From 0.</summary>
    public int Column { get; }

    public CsvRows Rows() => new(file, Separator, declared is not null);

    private List<Row> Top(char separator)
    {
        var top = new List<Row>();
        for (var rows = new CsvRows(file, separator, declared is not null); top.Count < TopRows && rows.MoveNext();)
            top.Add(new(rows.Offset, rows.ToArray(), rows.Count));
        return top;
    }

    // A title or a remark may hold any sign, so the rows vote from the first number on.
    private bool Separates(char candidate) =>
        Top(candidate).SkipWhile(row => !row.HasNumber).ToList() is var rows
        && 2 * rows.Count(row => row.Count > 1) > rows.Count;

    // The row 4,83 is two cells or one number.
    private char CommaOrNone()
    {
        var lines = Top(CsvRows.NoSeparator).ToDictionary(line => line.Offset);
        var rows = Top(',');
        int first = rows.FindIndex(row => row.HasNumber);
        var data = first < 0 ? [] : rows[first..];
        var split = data.FindAll(row => row.Count > 1);
        if (split.Count == 0 && !rows.Exists(row => row.Count > 1))
            return CsvRows.NoSeparator;
        if (wanted.Number > 1 || !split.TrueForAll(row => lines.TryGetValue(row.Offset, out var line) && line.HasNumber))
            return ',';
        if (split.Count < data.Count || split.Count == 0 || wanted.DecimalMark == ',')
            return first > 0 && rows[first - 1].Cells.Any(IsWantedName) && rows[first - 1].Count > 1 ? ',' : CsvRows.NoSeparator;
        if (first > 0)
            return rows[first - 1].Cells.Length > 1 ? ',' : CsvRows.NoSeparator;
        return wanted.DecimalMark == '.' ? ',' : throw Error(
            split[0],
            $"{Quote(lines[split[0].Offset].Cells[0])} may be one number or several columns; add a header, or give the law "
            + "'decimal: comma' for one number, or 'decimal: point' and a 'column'");
    }

    private (Row? Header, List<Row> Data) Split(List<Row> top)
    {
        if (top.Count == 0)
            throw new InputException(new(file.Name, 1), "the file is empty");
        int named = top.FindIndex(row => row.Cells.Any(IsWantedName));
        int first = top.FindIndex(named + 1, row => row.HasNumber);
        if (first < 0)
        {
            var row = top[Math.Min(Math.Max(named + 1, top.Count / 2), top.Count - 1)];
            throw Error(row, $"there are no numbers in rows such as {Quote(string.Join(' ', row.Cells))}; a cell must hold a "
                + "number alone, without a unit, and cells are separated by commas, semicolons or tabs");
        }

        // Rows that only lack their last cells belong to the data.
        int header = named >= 0 ? named : top[..first].FindLastIndex(
            row => row.Count != top[first].Count || row.Cells.Length >= top[first].Cells.Length);
        return (header < 0 ? null : top[header], top[first..]);
    }

    private int Choose(List<Row> data)
    {
        int width = Math.Max(Width, data[0].Cells.Length);
        if (wanted.Name is { } name)
        {
            int[] named = [.. Enumerable.Range(0, Header?.Length ?? 0).Where(column => IsWantedName(Header![column]))];
            return named is [var only] ? only : throw Error(
                data[0],
                named.Length > 1 ? $"several columns are called {Quote(name)}; give the 'column' by its number, from 1"
                : Header is null ? $"there is no header above this row, so no column is called {Quote(name)}; give its number"
                : $"no column is called {Quote(name)}; the header has {List(Enumerable.Range(0, Header.Length))}");
        }

        if (wanted.Number is { } number)
            return number <= width ? number - 1 : throw Error(data[0], $"there is no column {number}; the rows have {width}");
        int[] numeric = [.. Enumerable.Range(0, width).Where(column => data.Exists(row => row.IsNumber(column)))];
        return numeric is [var single]
            ? single
            : throw Error(data[0], $"several columns hold numbers; give the law a 'column', one of {List(numeric)}");
    }

    private bool IsWantedName(string cell) => cell.Equals(wanted.Name, StringComparison.OrdinalIgnoreCase);

    private string List(IEnumerable<int> columns) => string.Join(", ", columns.Take(20).Select(column =>
        Header?.ElementAtOrDefault(column) is { Length: > 0 } name ? $"{column + 1} ({Quote(name)})" : $"{column + 1}"));

    private InputException Error(Row row, string cause) => new(file.At(row.Offset) with { Column = 0 }, cause);

    [GeneratedRegex(
        @"^\W*\d|^\S+ \d[\d.,]*$|\d[.,]\d+$|^#\S+[!?]$|^\W*(n/?a|nan|inf(inity)?|null|none|[∞?])$", RegexOptions.IgnoreCase)]
    private static partial Regex FaultyValue();

    /// <param name="Count">The cells, with the empty ones at the end.</param>
    private sealed record Row(int Offset, string[] Cells, int Count)
    {
        public bool HasNumber { get; } = Cells.Any(cell => CsvNumbers.IsNumber(cell));

        public bool IsNumber(int column) => column < Cells.Length && CsvNumbers.IsNumber(Cells[column]);
    }
}
