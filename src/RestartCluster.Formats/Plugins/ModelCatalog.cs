using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Plugins;

/// <summary>
/// The C# models that this process's operator has installed. An experiment can name one and give it numbers; it can never
/// name a path or carry code.
/// </summary>
internal static class ModelCatalog
{
    public const string Variable = "RESTARTSIM_MODELS";

    private static ImmutableDictionary<Type, string> installed = [];

    private static readonly Lazy<bool> FromEnvironment = new(() =>
    {
        string paths = Environment.GetEnvironmentVariable(Variable) ?? "";
        Array.ForEach(paths.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries), Install);
        return true;
    });

    /// <summary>Each with its <see cref="ModelBuild">build</see>.</summary>
    public static ImmutableDictionary<Type, string> Models => FromEnvironment.Value ? installed : [];

    /// <summary>Adds the public step models of an assembly, or of every assembly in a folder.</summary>
    /// <exception cref="InputException">There is none, or an assembly cannot be loaded.</exception>
    public static void Install(string path)
    {
        Dictionary<Type, string> models;
        try
        {
            var files = Directory.Exists(path) ? Directory.EnumerateFiles(path, "*.dll").Where(UsesLibrary) : [path];
            models = files.SelectMany(ModelsIn).Distinct().ToDictionary(type => type, ModelBuild.Of);
        }
        catch (Exception error) when (error
            is IOException or BadImageFormatException or TypeLoadException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Path.Exists(path) ? error.Message.Trim() : "there is no such file or folder";
            throw new InputException(new(path), $"the models cannot be loaded: {cause}");
        }

        if (models.Count == 0)
            throw new InputException(new(path), "it holds no public class that derives from StepModel<TState>");

        // A file that has been replaced is not loaded again, so the first build stands.
        ImmutableInterlocked.Update(ref installed, known => known.AddRange(models.ExceptBy(known.Keys, model => model.Key)));
    }

    // An assembly's own dependencies are found beside it; the library is always the one that is already running.
    private static IEnumerable<Type> ModelsIn(string file) => Assembly.LoadFrom(Path.GetFullPath(file)).GetExportedTypes()
        .Where(type => type is { IsAbstract: false, ContainsGenericParameters: false } && IsStepModel(type));

    private static bool IsStepModel(Type type) => type.IsSubclassOf(typeof(SimulationModel)) && type != typeof(QueueingNetwork);

    // A build folder also holds native libraries and other people's assemblies, which need not be loaded.
    private static bool UsesLibrary(string file)
    {
        using var image = new PEReader(File.OpenRead(file));
        if (!image.HasMetadata)
            return false;
        var metadata = image.GetMetadataReader();
        string library = typeof(SimulationModel).Assembly.GetName().Name!;
        return metadata.AssemblyReferences.Any(used => metadata.GetString(metadata.GetAssemblyReference(used).Name) == library);
    }
}
