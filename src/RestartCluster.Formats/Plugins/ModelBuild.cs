using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;

namespace RestartCluster.Formats.Plugins;

/// <summary>Tells two builds of a C# model apart, by the ids of its assembly and of those that it uses.</summary>
internal static class ModelBuild
{
    /// <returns>The like of <c>Shop.Autoscaler+3fa85f645717</c>.</returns>
    public static string Of(Type model)
    {
        var ids = new SortedDictionary<string, Guid>(StringComparer.Ordinal);
        AddIds(model.Assembly.Location, ids);
        byte[] hash = SHA256.HashData([.. ids.Values.SelectMany(id => id.ToByteArray())]);
        return $"{model.FullName}+{Convert.ToHexStringLower(hash, 0, 6)}";
    }

    private static void AddIds(string file, SortedDictionary<string, Guid> ids)
    {
        using var image = new PEReader(File.OpenRead(file));
        var metadata = image.GetMetadataReader();
        if (!ids.TryAdd(Path.GetFileName(file), metadata.GetGuid(metadata.GetModuleDefinition().Mvid)))
            return;
        foreach (var reference in metadata.AssemblyReferences)
        {
            // A copy of the library beside the model is never loaded.
            string name = metadata.GetString(metadata.GetAssemblyReference(reference).Name);
            string beside = Path.Combine(Path.GetDirectoryName(file)!, $"{name}.dll");
            if (name != typeof(SimulationModel).Assembly.GetName().Name && File.Exists(beside))
                AddIds(beside, ids);
        }
    }
}
