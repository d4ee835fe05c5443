using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>Reads the law <c>empirical</c>, whose values are listed or lie in a CSV file.</summary>
internal static class EmpiricalReader
{
    public const string Name = "empirical";

    // An experiment is read several times in a run, and once for each point of a sweep, always from the same texts.
    private static readonly ConditionalWeakTable<string, ConcurrentDictionary<(CsvColumn, double), Empirical>> LawsByText = [];

    public static Empirical Read(Entry law)
    {
        var keys = law.Section("law", "values", "file", "column", "decimal", "unit");
        return (keys["values"], keys["file"]) switch
        {
            (null, null) => throw law.Error($"'{law.Name}' needs 'values' or a 'file'"),
            (null, { } file) => Read(file, Column(keys), keys["unit"]),
            ({ } values, null) => (keys["column"] ?? keys["decimal"]) is { } stray
                ? throw stray.Error($"'{stray.Name}' belongs to a 'file', and this law lists its 'values'")
                : new(keys["unit"] is { } unit && Scale(unit) is var scale
                    ? [.. values.Numbers().Select(time => time * scale)]
                    : values.Times()),
            (_, { } file) => throw file.Error("give 'values' or 'file', not both"),
        };
    }

    /// <summary>The <c>file</c> of every such law, however deep it lies.</summary>
    public static IEnumerable<Entry> FilesUnder(Entry entry) => entry.Value switch
    {
        Sequence => entry.Items().SelectMany(FilesUnder),
        Mapping when entry.Peek("law")?.Value is Scalar law && Keywords.Match(law.Text, [Name]) is not null =>
            entry.Peek("file") is { Value: not Scalar { IsNull: true } } file ? [file] : [],
        Mapping => entry.Entries().SelectMany(FilesUnder),
        _ => [],
    };

    private static Empirical Read(Entry name, CsvColumn column, Entry? unit)
    {
        var file = name.Scope.DataFile(name);
        double scale = unit is null ? 1 : Scale(unit);
        if (unit is null)
            name.Scope.Units.Add(name, hasUnit: false);
        return LawsByText.GetOrCreateValue(file.Text).GetOrAdd((column, scale), _ => new(column
            .Read(file with { Text = TextDecoder.Clean(file.Name, file.Text, Limits.DataBytes) })
            .ConvertAll(time => time * scale)));
    }

    // What converts the unit of the values to that of the document.
    private static double Scale(Entry unit)
    {
        unit.Scope.Units.Add(unit, hasUnit: true);
        string[] names = [.. Unit.All.Where(known => known.Power == 1).Select(known => known.Name)];
        return Unit.Find(unit.Text()) is { Power: 1 } found
            ? found.In(unit.Scope.Units.TimeUnit)
            : throw unit.Error(NearName.Unknown("unit of time", unit.Text(), names));
    }

    private static CsvColumn Column(Section keys)
    {
        char? mark = keys["decimal"]?.Choice("decimal mark", "point", "comma") switch { null => null, "point" => '.', _ => ',' };
        return keys["column"] switch
        {
            null => new(DecimalMark: mark),
            { Value: Scalar { IsPlain: true } } column when int.TryParse(column.Text(), out int number) =>
                number >= 1 ? new(null, number, mark) : throw column.Error($"columns count from 1, but this is {number}"),
            var column => new(column.Text(), null, mark),
        };
    }
}
