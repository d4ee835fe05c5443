using RestartCluster.Formats.Experiments;

namespace RestartCluster.Formats.Reports;

/// <summary>The part of a report that lets a reader repeat the run.</summary>
internal static class RerunSection
{
    /// <summary>Of a file, in characters. Measured times can run to many megabytes.</summary>
    private const int LongestShown = 1 << 20;

    /// <param name="more">The command's own arguments.</param>
    public static Page Repeat(
        this Page page, string command, ExperimentSource source, bool withFiles = true, params string[] more)
    {
        string version = typeof(Page).Assembly.GetName().Version!.ToString(3);
        page.Heading("To repeat it")
            .Paragraph($"With version {version}, a converged run gives the same digits again.")
            .Code(string.Join(' ', Arguments(source).Concat(more).Select(Quoted).Prepend($"restartsim {command}")));
        foreach (var (name, text) in source.Files.Where(_ => withFiles).OrderBy(file => file.Key, StringComparer.Ordinal))
        {
            if (text.Length <= LongestShown)
                page.Paragraph($"{name}:").Code(text);
            else
                page.Paragraph($"{name} is too long to show here, so keep it with this report.");
        }

        return page;
    }

    private static IEnumerable<string> Arguments(ExperimentSource source)
    {
        var o = source.Options;
        (string Name, string? Value)[] options =
        [
            ("--properties", o.Properties), ("--property", o.Property), .. o.Set.Select(setting => ("--set", (string?)setting)),
            ("--method", o.Method), ("--precision", o.Precision), ("--confidence", o.Confidence), ("--time-limit", o.TimeLimit),
            ("--seed", o.Seed),
        ];
        return options.SelectMany(option => option.Value is null ? [] : new[] { option.Name, option.Value }).Prepend(source.Main);
    }

    // For a POSIX shell.
    private static string Quoted(string word) =>
        word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || "-_./=%,:+".Contains(c))
        ? word
        : $"'{word.Replace("'", @"'\''")}'";
}
