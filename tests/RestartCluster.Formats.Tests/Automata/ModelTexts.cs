using System.Runtime.CompilerServices;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Tests.Automata;

/// <summary>Reads models the way the command line does, from texts.</summary>
internal static class ModelTexts
{
    public static ExperimentSource Source(string model, string? property, string? properties = null, params string[] set)
    {
        string name = model.TrimStart().StartsWith('{') ? "model.jani" : "model.prism";
        var source = ExperimentSource.Of(model, name) with { Options = new() { Property = property, Set = [.. set] } };
        return properties is null
            ? source
            : new(name, source.Files.Add("model.props", properties), source.Options with { Properties = "model.props" });
    }

    public static Experiment Read(string model, string property, params string[] set) =>
        Source(model, property, null, set).Read();

    public static MarkovModel Chain(string model, string property = "P=? [ F true ]") =>
        (MarkovModel)Read(model, property).Model.Compile();

    public static string Example(string name) => File.ReadAllText(Path.Combine(ThisFolder(), "../../../examples", name));

    public static void AssertValue(double expected, string model, string property, params string[] set) =>
        AssertClose(expected, ExactSolver.Solve(Read(model, property, set)));

    public static void AssertClose(double expected, double actual) => Assert.Equal(expected, actual, (1e-7 * expected) + 1e-300);

    /// <param name="place">A line of the model, or the whole start of the message.</param>
    public static void AssertRefused(object place, string cause, ExperimentSource source)
    {
        var error = Assert.Throws<InputException>(source.Read);
        Assert.Contains(cause, error.Cause, StringComparison.Ordinal);
        Assert.Equal(
            place is int line ? $"{source.Main}:{line}" : place,
            (error.At with { Column = 0 }).ToString());
    }

    private static string ThisFolder([CallerFilePath] string path = "") => Path.GetDirectoryName(path)!;
}
