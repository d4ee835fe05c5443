using System.Diagnostics.CodeAnalysis;

namespace RestartCluster.Core.Validation;

/// <summary>A fault in an experiment.</summary>
/// <param name="place">The keys that lead to the fault in an experiment file, as in <c>model/nodes/q1/route</c>.</param>
internal sealed class InvalidExperimentException(string place, string cause) : Exception(cause)
{
    public string Place { get; } = place;

    public static void Require([DoesNotReturnIf(false)] bool holds, string place, string cause)
    {
        if (!holds)
            throw new InvalidExperimentException(place, cause);
    }

    public static void RequirePositive(double value, string place, string what) =>
        Require(value > 0 && double.IsFinite(value), place, $"{what} must be above zero, but is {value}");

    /// <summary>Refuses a name that is not among the known ones, and suggests the nearest.</summary>
    public static void RequireKnown(string name, IEnumerable<string> known, string place, string what)
    {
        if (!known.Contains(name))
            throw new InvalidExperimentException(place, NearName.Unknown(what, name, known));
    }
}
