using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Experiments;
using YamlDotNet.RepresentationModel;

namespace RestartCluster.Node.Jobs;

/// <summary>Whether two sources are the same experiment. Where the files lay does not matter.</summary>
internal static class SourceIdentity
{
    public static bool IsSame(ExperimentSource a, ExperimentSource b) =>
        a.Files[a.Main] == b.Files[b.Main] && OtherFiles(a).SequenceEqual(OtherFiles(b)) && IsSame(a.Options, b.Options);

    /// <summary>The stop rule decides only where the same sequence of replications ends.</summary>
    public static bool IsSameButForStop(ExperimentSource a, ExperimentSource b) => IsSame(WithoutStop(a), WithoutStop(b));

    private static bool IsSame(RunOptions a, RunOptions b) =>
        a.Set.Order().SequenceEqual(b.Set.Order()) && a with { Set = b.Set, Properties = b.Properties } == b;

    private static IEnumerable<string> OtherFiles(ExperimentSource source) =>
        source.Files.Remove(source.Main).Values.Order(StringComparer.Ordinal);

    private static ExperimentSource WithoutStop(ExperimentSource source) => source with
    {
        Options = source.Options with { Precision = null, Confidence = null, TimeLimit = null },
        Files = source.IsModelFile()
            ? source.Files
            : source.Files.SetItem(source.Main, WithoutStop(source.Files[source.Main])),
    };

    // Comments and layout go as well.
    private static string WithoutStop(string text)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(YamlReader.AsYaml(text)));
        (yaml.Documents[0].RootNode as YamlMappingNode)?.Children.Remove("stop");
        return yaml.Documents[0].RootNode.ToString();
    }
}
