using System.Globalization;
using System.Text.RegularExpressions;

namespace RestartCluster.Cli.Tests;

/// <summary>Runs what the manual shows.</summary>
public partial class DocsTests
{
    public static TheoryData<string> Pages =>
    [
        .. Workplace.Files("docs", "*.md"),
        .. Directory.GetFiles(Workplace.Repository, "*.md").Select(page => Path.GetFileName(page)),
    ];

    [Theory]
    [MemberData(nameof(Pages))]
    public async Task Its_experiments_are_valid_and_its_commands_give_what_it_shows(string page)
    {
        string text = File.ReadAllText(Path.Combine(Workplace.Repository, page)).ReplaceLineEndings("\n");
        foreach (Match block in Blocks().Matches(text))
        {
            var (language, body) = (block.Groups["language"].Value, block.Groups["body"].Value);
            if (language == "yaml" && Sections().Count(body) == 2)
                await Invocation.Succeeding($"check {Workplace.Write(body)}");
            foreach (Match command in Commands().Matches(language == "console" ? body : ""))
            {
                string printed = (await Invocation.Succeeding(command.Groups["arguments"].Value)).Out;
                if (Estimate(command.Groups["shown"].Value) is { } shown)
                    Assert.Equal(1, Estimate(printed.Split('\n')[0]) / shown ?? 0, 0.15);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Its_links_lead_to_files_and_headings(string page)
    {
        string path = Path.Combine(Workplace.Repository, page);
        foreach (Match link in Links().Matches(File.ReadAllText(path)))
        {
            string file = link.Groups["file"].Value, target = file == "" ? path : Path.Combine(path, "..", file);
            Assert.True(Path.Exists(Path.GetFullPath(target)), link.Value);
            if (link.Groups["heading"] is { Success: true } heading)
                Assert.Contains(heading.Value, Anchors(Path.GetFullPath(target)));
        }

        static IEnumerable<string> Anchors(string path) => File.ReadLines(path).Where(line => line.StartsWith('#'))
            .Select(line => line.Trim('#', ' ').Replace("`", "").Replace(' ', '-').ToLowerInvariant());
    }

    [Fact]
    public void The_tutorial_has_commands_that_this_test_finds() =>
        Assert.True(Commands().Count(File.ReadAllText(Path.Combine(Workplace.Repository, "docs/tutorial.md"))) >= 5);

    private static double? Estimate(string line) =>
        Headline().Match(line) is { Success: true } match
            ? double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
            : null;

    [GeneratedRegex(@"^```(?<language>\w*)\n(?<body>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Blocks();

    [GeneratedRegex(@"\]\((?<file>[^):#]*)(#(?<heading>[^)]+))?\)")]
    private static partial Regex Links();

    [GeneratedRegex("^(model|measure):", RegexOptions.Multiline)]
    private static partial Regex Sections();

    [GeneratedRegex(
        @"^\$ restartsim (?<arguments>(run|check|new|sweep|size|compare|advise)\b.*)\n(?<shown>[^$].*)?",
        RegexOptions.Multiline)]
    private static partial Regex Commands();

    [GeneratedRegex(@" = ([0-9.e-]+)$")]
    private static partial Regex Headline();
}
