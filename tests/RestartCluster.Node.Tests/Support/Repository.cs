namespace RestartCluster.Node.Tests.Support;

internal static class Repository
{
    public static string PathOf(string file) => Path.Combine(Root(new(AppContext.BaseDirectory)), file);

    private static string Root(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "RestartCluster.sln")) ? folder.FullName : Root(folder.Parent!);
}
