using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>Gathers an experiment's files from the disk.</summary>
internal static class ExperimentLoader
{
    /// <summary>
    /// Loads a file and those it names, which lie relative to it. Those in options lie relative to the current folder.
    /// </summary>
    public static ExperimentSource Load(string path, RunOptions options)
    {
        var source = ExperimentSource.Of(ReadText(path, new(path)), path) with { Options = options };
        var files = source.Files.ToBuilder();
        foreach (var named in new ExperimentReader(source).NamedFiles())
        {
            string folder = named.At.Line > 0 ? Path.GetDirectoryName(path) ?? "" : "";
            files[named.Text()] = ReadText(Path.Combine(folder, named.Text().Replace('\\', '/')), named.At);
        }

        return source with { Files = files.ToImmutable() };
    }

    private static string ReadText(string path, Location namedAt)
    {
        try
        {
            // A pipe has no length to ask for, so the limit is checked while reading.
            using var file = File.OpenRead(path);
            using var bytes = new MemoryStream();
            var chunk = new byte[1 << 14];
            for (int count; bytes.Length <= Limits.FileBytes && (count = file.Read(chunk)) > 0;)
                bytes.Write(chunk, 0, count);
            return TextDecoder.Decode(path, bytes.ToArray());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause =
                Directory.Exists(path) ? "it is a folder" : File.Exists(path) ? error.Message : "there is no such file";
            throw new InputException(namedAt, $"cannot read '{path}': {cause}");
        }
    }
}
