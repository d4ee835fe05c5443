using RestartCluster.Formats.Documents;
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
        string main = TextDecoder.Decode(path, ReadBytes(path, new(path), Limits.FileBytes));
        var source = ExperimentSource.Of(main, path) with { Options = options };
        var (reader, files) = (new ExperimentReader(source), source.Files.ToBuilder());
        foreach (var named in reader.NamedFiles())
            files[named.Text()] = TextDecoder.Decode(PathOf(named), ReadBytes(PathOf(named), named.At, Limits.FileBytes));
        foreach (var named in reader.DataFiles().Where(named => named.Text() != path))
            files[named.Text()] = TextDecoder.DecodeData(PathOf(named), ReadBytes(PathOf(named), named.At, Limits.DataBytes));
        return source with { Files = files.ToImmutable() };

        string PathOf(Entry named) =>
            Path.Combine(named.At.Line > 0 ? Path.GetDirectoryName(path) ?? "" : "", named.Text().Replace('\\', '/'));
    }

    private static ReadOnlySpan<byte> ReadBytes(string path, Location namedAt, int most)
    {
        try
        {
            // A pipe has no length to ask for, so the limit is checked while reading.
            using var file = File.OpenRead(path);
            using var bytes = new MemoryStream();
            var chunk = new byte[1 << 14];
            for (int count; bytes.Length <= most && (count = file.Read(chunk)) > 0;)
                bytes.Write(chunk, 0, count);
            return bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause =
                Directory.Exists(path) ? "it is a folder" : File.Exists(path) ? error.Message : "there is no such file";
            throw new InputException(namedAt, $"cannot read '{path}': {cause}");
        }
    }
}
