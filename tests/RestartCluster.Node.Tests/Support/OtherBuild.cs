using System.Reflection;
using System.Text;

namespace RestartCluster.Node.Tests.Support;

/// <summary>Copies of the tests' folder in which one assembly has the identity of another build.</summary>
internal static class OtherBuild
{
    /// <returns>The path of a tool with another hash of its sources.</returns>
    public static string OfTool(string folder)
    {
        Copy(folder, typeof(Product).Assembly, Encoding.UTF8.GetBytes(Product.SourceHash));
        return Path.Combine(folder, Path.GetFileName(Child.Tool));
    }

    /// <returns>The path of the assembly with another id from the compiler.</returns>
    public static string Of(Assembly assembly, string folder) =>
        Copy(folder, assembly, assembly.ManifestModule.ModuleVersionId.ToByteArray());

    private static string Copy(string folder, Assembly changed, byte[] identity)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs symbolic links.");
        Directory.CreateDirectory(folder);
        foreach (var entry in new DirectoryInfo(AppContext.BaseDirectory).EnumerateFileSystemInfos())
        {
            // The runtime would follow a link to the tool, and take its assemblies from there.
            string target = Path.Combine(folder, entry.Name);
            if (entry.Name.StartsWith("restartsim", StringComparison.Ordinal) && entry is FileInfo file)
                file.CopyTo(target);
            else if (entry.FullName != changed.Location)
                File.CreateSymbolicLink(target, entry.FullName);
        }

        byte[] image = File.ReadAllBytes(changed.Location);
        ref byte first = ref image[image.AsSpan().IndexOf(identity)];
        first = (byte)(first == '0' ? '1' : '0');
        string path = Path.Combine(folder, Path.GetFileName(changed.Location));
        File.WriteAllBytes(path, image);
        return path;
    }
}
