using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Plugins;

namespace RestartCluster.Node.Jobs;

/// <summary>The code that simulates a job.</summary>
/// <param name="Version">The product's, with the hash of its sources.</param>
/// <param name="Model">The build of the job's C# model; null for any other kind of model.</param>
internal sealed record Build(string Version, string? Model)
{
    /// <summary>What this process would run it with.</summary>
    public static Build For(ExperimentSource source) => new(
        Product.Build,
        ModelCatalog.Models.Count == 0 || source.IsModelFile()
            ? null
            : PluginReader.BuildOfModelIn(source.File(source.Main, new(source.Main))));

    public override string ToString() => Model is null ? Version : $"{Version} with {Model}";
}
