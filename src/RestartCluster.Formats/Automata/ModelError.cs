using System.Globalization;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Automata;

/// <summary>The complaints that PRISM and JANI files share.</summary>
internal static class ModelError
{
    public static InputException Unsupported(string what, Location at, string? advice = null) =>
        new(at, $"{what} is not supported" + (advice is null ? "" : $"; {advice}"));

    public static InputException Twice(string name, Location at, Location first) =>
        new(at, $"'{name}' is declared twice; the other is "
            + (first.File == at.File ? $"on line {first.Line}" : $"in {first.File}"));

    public static InputException ModelType(string type, Location at) =>
        Unsupported($"the model type '{type}'", at, "a model must be a 'ctmc' or a 'dtmc', without nondeterminism or clocks");

    /// <summary>A location as the place of an error that may only be found while simulating.</summary>
    public static string Place(Location at) => $"{at.Line}:{at.Column}:{at.File}";

    /// <summary>The location that <see cref="Place"/> wrote, or null for any other place.</summary>
    public static Location? Locate(string place) =>
        place.Split(':', 3) is [var line, var column, var file]
        && int.TryParse(line, CultureInfo.InvariantCulture, out int l)
            && int.TryParse(column, CultureInfo.InvariantCulture, out int c)
            ? new Location(file, l, c)
            : null;
}
