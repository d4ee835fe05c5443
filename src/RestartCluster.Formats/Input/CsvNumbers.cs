using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using static RestartCluster.Formats.Input.InputException;

namespace RestartCluster.Formats.Input;

/// <summary>The numbers of one column. They share a decimal mark, which the user states or the column as a whole shows.</summary>
internal sealed partial class CsvNumbers(SourceFile file, char? statedMark)
{
    private const int Longest = 100;
    private const string Remedy = "say which by giving the law 'decimal: point' or 'decimal: comma'";

    private static readonly SearchValues<char> Signs = SearchValues.Create(".,'’ \u00A0\u202F");

    private readonly List<double> values = [];
    private (char Mark, string Cell, int Offset)? proof, doubt, otherDoubt;
    private bool hasUnmarked;

    /// <summary>Whether it is a number under some convention.</summary>
    public static bool IsNumber(ReadOnlySpan<char> cell) => TryParse(cell, '.', out _) || TryParse(cell, ',', out _);

    public void Add(ReadOnlySpan<char> cell, CsvRows row)
    {
        char mark = statedMark ?? MarkOf(cell, row.Offset);
        if (!TryParse(cell, mark, out double value))
        {
            throw new InputException(row.At, IsNumber(cell)
                ? $"{Quote(cell.ToString())} is not a number with a decimal {Word(mark)}"
                : $"{Quote(cell.ToString())} is not a number; below its header the column may hold only numbers and empty cells");
        }

        if (value < 0)
            throw new InputException(row.At, $"a time cannot be negative, but this one is {Quote(cell.ToString())}");
        values.Add(Math.Abs(value));
    }

    /// <param name="separator">Of the cells. Semicolons come from the countries that write a thousand as 1.000.</param>
    public List<double> Finish(char separator)
    {
        foreach (var (mark, cell, offset) in new[] { doubt, otherDoubt }.Where(d => d is not null).Select(d => d!.Value))
        {
            // Times with three decimals each are common, and thousands would be mixed with smaller numbers, which have no mark.
            bool isUsual = mark == '.' && separator != ';' && !hasUnmarked;
            if (proof is { } shown ? shown.Mark != mark : !isUsual)
                throw Error(offset, $"the {Word(mark)} in {Quote(cell)} may mark decimals or thousands; {Remedy}");
        }

        return values;
    }

    private char MarkOf(ReadOnlySpan<char> cell, int offset)
    {
        int last = cell.LastIndexOfAny('.', ',');
        hasUnmarked |= last < 0;
        if (last < 0)
            return '.';
        char mark = cell[..last].Contains(cell[last]) ? Other(cell[last]) : cell[last];
        if (proof?.Mark == mark || !IsNumber(cell))
            return mark;

        if (last is >= 1 and <= 3 && cell.Length == last + 4 && Grouped().IsMatch(cell))
        {
            if (doubt is null)
                doubt = (mark, cell.ToString(), offset);
            else if (doubt.Value.Mark != mark)
                otherDoubt ??= (mark, cell.ToString(), offset);
        }
        else
        {
            proof = proof is not { } earlier ? (mark, cell.ToString(), offset) : throw Error(
                offset,
                $"{Quote(cell.ToString())} is written for a decimal {Word(mark)}, but {Quote(earlier.Cell)} on line "
                + $"{file.At(earlier.Offset).Line} for a decimal {Word(earlier.Mark)}; use one of them throughout");
        }

        return mark;
    }

    private static bool TryParse(ReadOnlySpan<char> cell, char mark, out double value)
    {
        value = 0;
        if (cell.Length > Longest)
            return false;
        int at = cell.IndexOf(mark), whole = at < 0 ? cell.Length : at, length = 0;
        if (cell[..whole].ContainsAny(Signs) && !Grouped().IsMatch(cell[..whole]))
            return false;

        Span<char> plain = stackalloc char[cell.Length];
        for (int i = 0; i < cell.Length; i++)
        {
            if (i >= whole || char.IsAsciiDigit(cell[i]) || !Signs.Contains(cell[i]))
                plain[length++] = i == at ? '.' : cell[i];
        }

        return double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);
    }

    private static char Other(char mark) => mark == '.' ? ',' : '.';

    private static string Word(char mark) => mark == '.' ? "point" : "comma";

    private InputException Error(int offset, string cause) => new(file.At(offset) with { Column = 0 }, cause);

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,'’ \u00A0\u202F])[0-9]{3}(\1[0-9]{3})*$")]
    private static partial Regex Grouped();
}
