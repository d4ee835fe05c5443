using System.Reflection;

namespace RestartCluster.Node;

internal static class Product
{
    public static string Version { get; } = typeof(Product).Assembly.GetName().Version!.ToString(3);

    public static string SourceHash { get; } =
        typeof(Product).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(one => one.Key == "SourceHash").Value!;

    /// <summary>A result is a function of the experiment, the seed and this.</summary>
    public static string Build { get; } = $"{Version}+{SourceHash}";
}
