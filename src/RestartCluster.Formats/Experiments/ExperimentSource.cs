using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>
/// An experiment as its user gave it: texts and options, which can be stored or sent to a node. Nothing here touches the
/// disk, and every error in it is an <see cref="InputException"/>.
/// </summary>
/// <param name="Main">The name of the experiment file, or of a model file that is run directly.</param>
/// <param name="Files">The text of each file, under the name by which the user referred to it.</param>
internal sealed record ExperimentSource(string Main, ImmutableDictionary<string, string> Files, RunOptions Options)
{
    /// <summary>Whether the main file is a model that is run directly, and no experiment file.</summary>
    public bool IsModelFile() => ModelFiles.FormatOf(File(Main, new(Main))) is not null;

    public static ExperimentSource Of(string text, string name = "experiment.yaml") =>
        new(name, ImmutableDictionary<string, string>.Empty.Add(name, text), new());

    public static ExperimentSource FromJson(string json) => SourceJson.Read(json);

    public string ToJson() => SourceJson.Write(this);

    /// <summary>The experiment, validated.</summary>
    public Experiment Read() => Open().Experiment;

    public LocatedExperiment Open() => new ExperimentReader(this).Read();

    /// <summary>One source for each property if this one asks for all the properties of a model file; else itself.</summary>
    public IReadOnlyList<ExperimentSource> Split() => new ExperimentReader(this).AllProperties() is { Count: > 0 } names
        ? [.. names.Select(name => this with { Options = Options with { Property = name } })]
        : [this];

    /// <summary>The valid parts of <see cref="Split"/>, with their places among all, and the errors of the others.</summary>
    /// <exception cref="InputException">None is valid.</exception>
    public (List<(int Place, ExperimentSource Source, LocatedExperiment Located)> Parts, List<InputException> Errors) OpenAll()
    {
        var (parts, errors) = (new List<(int, ExperimentSource, LocatedExperiment)>(), new List<InputException>());
        foreach (var (place, part) in Split().Index())
        {
            try
            {
                parts.Add((place, part, part.Open()));
            }
            catch (InputException error)
            {
                errors.Add(error);
            }
        }

        return parts.Count > 0 ? (parts, [.. errors.DistinctBy(error => error.Message)]) : throw errors[0];
    }

    /// <param name="namedAt">Where the user named the file.</param>
    public SourceFile File(string name, Location namedAt) => new(name, TextDecoder.Clean(name, AsSent(name, namedAt).Text));

    /// <summary>A file whose text is yet to be cleaned.</summary>
    public SourceFile AsSent(string name, Location namedAt) => Files.TryGetValue(name, out string? text)
        ? new(name, text)
        : throw new InputException(namedAt, $"the file {InputException.Quote(name)} was not sent with the experiment");
}
