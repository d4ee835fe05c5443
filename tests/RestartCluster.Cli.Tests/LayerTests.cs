using System.Text.RegularExpressions;

namespace RestartCluster.Cli.Tests;

/// <summary>Dependencies run one way, between the projects and between the folders of each.</summary>
public partial class LayerTests
{
    /// <summary>Stands for the files directly in a project's folder.</summary>
    private const string Root = ".";

    /// <summary>A folder may use only the rows before its own, so folders that share a row do not use each other.</summary>
    private static readonly Dictionary<string, string[]> Layers = new()
    {
        ["Core"] =
        [
            "Numerics", "Validation Expressions Randomness Statistics Theory", "Lanes", "Models", "Measures", "Kernel Solving",
            "Particles CutSets", "Plans", "Pilots", "Audit", "Importance", "Methods", "Planning", "Estimation", "Library",
        ],
        ["Formats"] =
        [
            "Input", "Expressions Automata", "Documents Prism Jani Galileo", "Plugins", "Experiments", "Results",
            "Reports Library",
        ],
        ["Actors"] = [Root, "Entities Coordination", "Local"],
        ["Node"] = [Root, "Jobs", "Storage Wire", "Hosting", "Clustering", "Control", "Dashboard", "Http", "Startup"],
        ["Studies"] = [$"{Root} Papers Scaling"],
        ["Pbm"] = [Root],
        ["Cli"] = [Root, "Running", "Options", "Commands", "Startup"],
    };

    /// <summary>A project may reference only the rows before its own.</summary>
    private static readonly string[] ProjectLayers = ["Core", "Formats Actors", "Node", "Studies Pbm", "Cli"];

    public static TheoryData<string> Projects => [.. Layers.Keys];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_earlier_layers(string project)
    {
        string folder = $"src/RestartCluster.{project}/";
        var sources = Workplace.Files(folder, "*.cs").ToDictionary(file => file[folder.Length..], Read);

        Assert.NotEmpty(sources);
        string[] violations = [.. Violations($"RestartCluster.{project}", Layers[project], sources)];
        Assert.True(violations.Length == 0, string.Join('\n', violations));
    }

    [Fact]
    public void A_project_references_only_earlier_layers()
    {
        var rows = RowsOf(ProjectLayers);
        foreach (string file in Workplace.Files("src", "*.csproj"))
        {
            int own = Assert.Contains(file.Split('.')[^2], rows);
            foreach (string used in References().Matches(Read(file)).Select(match => match.Groups[1].Value))
                Assert.True(rows[used] < own, $"{file} references {used}");
        }
    }

    [Theory]
    [InlineData("High/A.cs", "using P.Low; namespace P.High; class A : Top2;", null)]
    [InlineData("Low/A.cs", "namespace P.Low; // P.High\nclass A { string s = \"Top\"; }", null)]
    [InlineData("Low/A.cs", "using P.High; namespace P.Low;", "Low/A.cs uses High")]
    [InlineData("Low/A.cs", "using static P.High.Upper; namespace P.Low;", "Low/A.cs uses High")]
    [InlineData("Low/A.cs", "namespace P.Low; class A : High.Upper;", "Low/A.cs uses High")]
    [InlineData("Low/Deep/A.cs", "namespace P.Low.Deep; class A : Top;", "Low/Deep/A.cs uses .")]
    [InlineData("Beside/A.cs", "using P.Low; namespace P.Beside;", "Beside/A.cs uses Low")]
    [InlineData("Low/A.cs", "namespace P.High;", "Low/A.cs uses High")]
    [InlineData("New/A.cs", "namespace P.New;", "New is not in the table")]
    public void A_crossing_is_found(string file, string text, string? expected)
    {
        var sources = new Dictionary<string, string>
        {
            ["Low/Lower.cs"] = "namespace P.Low;\ninternal class Lower;",
            ["High/Upper.cs"] = "namespace P.High;\ninternal class Upper;",
            ["Top.cs"] = "namespace P;\ninternal class Top;",
            [file] = text,
        };

        Assert.Equal(expected, Violations("P", ["Low Beside", "High", Root], sources).SingleOrDefault());
    }

    /// <param name="sources">The text of each file, by its path within the project.</param>
    private static IEnumerable<string> Violations(string project, string[] layers, Dictionary<string, string> sources)
    {
        var rows = RowsOf(layers);
        var files = sources.Select(source => new Source(source.Key, CommentsAndStrings().Replace(source.Value, " "))).ToList();
        if (files.Select(file => file.Folder).Except(rows.Keys).ToList() is [_, ..] missing)
            return missing.Select(folder => $"{folder} is not in the table");
        return (
            from folder in files.GroupBy(file => file.Folder)
            let use = UseOf(project, folder.Key, folder)
            from file in files
            where file.Folder != folder.Key && rows[file.Folder] <= rows[folder.Key] && use.IsMatch(file.Code)
            select $"{file.Path} uses {folder.Key}").Distinct();
    }

    /// <summary>Finds a folder's namespace, and its types where they need no <c>using</c>.</summary>
    private static Regex UseOf(string project, string folder, IEnumerable<Source> files)
    {
        var types =
            from file in files
            let space = Namespace().Match(file.Code).Groups[1].Value
            from declaration in Declarations().Matches(file.Code)
            let isEnclosing = $"{project}.".StartsWith($"{space}.", StringComparison.Ordinal)
            select (isEnclosing ? "" : $"{space.Replace($"{project}.", "")}.") + declaration.Groups[1].Value;
        return new($@"(?<![\w.])({string.Join('|', types.Append($"{project}.{folder}").Select(Regex.Escape))})\b");
    }

    private static Dictionary<string, int> RowsOf(string[] layers) =>
        layers.SelectMany((row, index) => row.Split(' ').Select(name => KeyValuePair.Create(name, index))).ToDictionary();

    private static string Read(string file) => File.ReadAllText(Path.Combine(Workplace.Repository, file));

    [GeneratedRegex(@"<ProjectReference Include=""[^""]*\.(\w+)\.csproj")]
    private static partial Regex References();

    // A string with braces stays, since it may hold code.
    [GeneratedRegex("""//.*|"[^"{\n]*" """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex CommentsAndStrings();

    [GeneratedRegex(@"\bnamespace ([\w.]+);")]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^(?:[a-z]+ )*(?:class|struct|record|enum|interface|delegate \S+) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declarations();

    private sealed record Source(string Path, string Code)
    {
        public string Folder => Path.Split('/') is [var first, _, ..] ? first : Root;
    }
}
