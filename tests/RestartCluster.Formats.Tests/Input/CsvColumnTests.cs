using System.Globalization;
using System.Text;
using CsCheck;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Tests.Input;

public class CsvColumnTests
{
    [Theory]
    [InlineData("4.5\n12\n")]
    [InlineData("ms\n4,5\n12,0")]
    [InlineData("4,5\n12")]
    [InlineData("Times, in ms; measured\n\nms\n4.5\n\n1.2E+01\n")]
    [InlineData("Export,,\n,,\nhost,ms,\n\"a, \"\"b\"\"\nc\",\"4,5\",\nd,,\ne, 12 ,\n")]
    [InlineData("host,ms\na,\nb,4.5\nc,12")]
    [InlineData("host,time\n-,ms\nb,4.5\nc,12", "time")]
    [InlineData("sep=:\nhost:ms\na:4.5\nb:12")]
    [InlineData("day;ms\n2024-01-02;4,5\n03.01.2024;12")]
    [InlineData("id\tms\n1\t4.5\n2\t12", "MS")]
    [InlineData("rows;2\nid;ms\n1;4,5\n2;12", "ms")]
    [InlineData("1,4.5\n2,12", null, 2)]
    [InlineData("4,500\n12,000", null, null, ',')]
    [InlineData("ms\n4.500\n12.000")]
    public void A_column_is_read_however_it_was_saved(string text, string? name = null, int? number = null, char? mark = null) =>
        Assert.Equal([4.5, 12], new CsvColumn(name, number, mark).Read(new("t.csv", text)));

    [Theory]
    [InlineData("ms\n\"1,234.5\"\n7")]
    [InlineData("ms\n1,234.5\n7")]
    [InlineData("a;ms\nx;1.234,5\ny;7")]
    [InlineData("ms\n1'234.5\n7")]
    public void Thousands_separators_are_read_where_they_are_clear(string text) =>
        Assert.Equal([1234.5, 7], new CsvColumn().Read(new("t.csv", text)));

    [Theory]
    [InlineData("", 1, "empty")]
    [InlineData("id,ms\n1,4\n2,5", 2, "1 ('id'), 2 ('ms')")]
    [InlineData("4,5\n6,25", 1, "one number or several columns")]
    [InlineData("ms\n987\n\"1,234\"", 3, "decimals or thousands")]
    [InlineData("ms\n987\n1.234", 3, "decimals or thousands")]
    [InlineData("ms\n9.5\n\"1,234\"", 3, "decimals or thousands")]
    [InlineData("a;ms\nx;4.5\ny;4,5", 3, "on line 2")]
    [InlineData("host,ms\na,4\nb,4,5", 3, "3 cells")]
    [InlineData("ms\n4\n#N/A\n5", 3, "not a number")]
    [InlineData("ms\n4\nNaN", 3, "not a number")]
    [InlineData("ms\nn/a\n5", 2, "not a number")]
    [InlineData("host,ms\na,about 4\nb,5", 2, "not a number")]
    [InlineData("host,ms\na,NaN\nb,5", 2, "not a number", "ms")]
    [InlineData("4.o\n5", 1, "not a number")]
    [InlineData("ms\n4 ms\n5 ms", 2, "without a unit")]
    [InlineData("ms\n4\n\n-5", 4, "negative")]
    [InlineData("ms\n4\n\"5\n6", 3, "never closed")]
    [InlineData("host;ms\na;4\nb;5\nTotal;9", 4, "sums up")]
    [InlineData("id,ms\n1,4", 2, "no column is called 'time'", "time")]
    [InlineData("ms,ms\n1,4", 2, "several columns are called", "ms")]
    public void A_doubtful_file_is_refused_at_its_line(string text, int line, string cause, string? name = null)
    {
        var error = Assert.Throws<InputException>(() => new CsvColumn(name).Read(new("t.csv", text)));
        Assert.Contains(cause, error.Cause);
        Assert.Equal(new("t.csv", line), error.At with { Column = 0 });
    }

    [Fact]
    public void What_a_spreadsheet_writes_is_read_back()
    {
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1];
        var files = Gen.Select(Gen.Int[0, 999_999].Array[1, 20], Gen.Char[",;\t"], Gen.Char[".,"], Gen.Int[0, 3], Gen.Bool);
        foreach (var (cents, separator, mark, encoding, hasTitle) in files.Samples(500))
        {
            double[] values = [.. cents.Select(whole => whole / 100.0)];
            var cells = values.Select(value => value.ToString("F2", CultureInfo.InvariantCulture).Replace('.', mark))
                .Select((cell, i) => $"{i}{separator}{(mark == separator ? $"\"{cell}\"" : cell)}\r\n");
            string text = $"{(hasTitle ? "Times; May, 2024\r\n\r\n" : "")}id{separator}µs\r\n{string.Concat(cells)}";
            byte[] bytes = [.. encodings[encoding].GetPreamble(), .. encodings[encoding].GetBytes(text)];

            Assert.Equal(values, new CsvColumn("µs").Read(new("t.csv", TextDecoder.DecodeData("t.csv", bytes))));
        }
    }

    [Fact]
    public void Any_text_gives_times_or_a_located_error()
    {
        var texts = Gen.String[Gen.Char["0011,,.;\t\"\n\n a-e"], 0, 24];
        foreach (var (text, number) in Gen.Select(texts, Gen.Int[0, 2]).Samples(5000))
        {
            try
            {
                var values = new CsvColumn(Number: number > 0 ? number : null).Read(new("t.csv", text));
                Assert.True(values.Count > 0 && values.TrueForAll(value => value >= 0 && double.IsFinite(value)), text);
            }
            catch (InputException error)
            {
                Assert.InRange(error.At.Line, 1, text.Count(c => c == '\n') + 1);
            }
        }
    }
}
