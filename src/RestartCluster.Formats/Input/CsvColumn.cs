using System.Text.RegularExpressions;

namespace RestartCluster.Formats.Input;

/// <summary>A column of times in a CSV file. With neither a name nor a number, it is the only one that holds numbers.</summary>
/// <param name="Number">From 1.</param>
/// <param name="DecimalMark">Null to tell it from the numbers.</param>
internal sealed partial record CsvColumn(string? Name = null, int? Number = null, char? DecimalMark = null)
{
    /// <summary>The values, of which there is at least one. Empty cells are left out.</summary>
    public List<double> Read(SourceFile file)
    {
        var (layout, numbers) = (new CsvLayout(file, this), new CsvNumbers(file, DecimalMark));
        var rows = layout.Rows();
        (int First, int Last) totals = (-1, -1);
        int last = 0;
        while (rows.MoveNext())
        {
            if (rows.Offset < layout.Start)
                continue;

            // A comma within a number would shift the cells after it.
            if (rows.Width > layout.Width || (layout.Separator == ',' && rows.Count < layout.Width))
            {
                throw new InputException(
                    rows.At,
                    $"this row has {rows.Count} cells, but the {(layout.Header is null ? "first" : "header")} has {layout.Width}"
                    + (layout.Separator == ',' ? "; between commas, a number that holds a comma needs quotes" : ""));
            }

            if (rows[layout.Column] is not { IsEmpty: false } cell)
                continue;
            numbers.Add(cell, rows);
            if (layout.Column > 0 && Total().IsMatch(rows[0]))
                totals = (totals.First < 0 || totals.Last != last ? rows.Offset : totals.First, rows.Offset);
            last = rows.Offset;
        }

        if (totals.Last == last)
        {
            throw new InputException(
                file.At(totals.First) with { Column = 0 }, "this row sums up the others, and is no measured time; delete it");
        }

        return numbers.Finish(layout.Separator) is { Count: > 0 } values
            ? values
            : throw new InputException(file.At(layout.Start) with { Column = 0 }, $"column {layout.Column + 1} is empty");
    }

    [GeneratedRegex("^((grand )?totals?|sum|mean|average|median|count|max|min):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();
}
