using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;

namespace RestartCluster.Core.Solving;

/// <summary>Which states a table lists: by default, all.</summary>
/// <param name="Box">The least and the most value of some variables. A state outside counts as the nearest one inside.</param>
/// <param name="Listed">Where the listing breaks off. It takes the states nearest the start first.</param>
internal sealed record Listing(ImmutableSortedDictionary<string, ImmutableArray<double>>? Box = null, int? Listed = null)
{
    /// <summary>Tells its table from every other of the same experiment.</summary>
    public string Name(PathCut cut) => string.Join(
        ';',
        cut.Regeneration is null ? "none" : string.Join(' ', cut.Regeneration),
        cut.WarmUp,
        cut.CountsMisses,
        Listed,
        Box is null ? "none" : string.Join(' ', Box.Select(side => $"{side.Key} {side.Value[0]} {side.Value[1]}")))
        + (cut.Term is { } term ? $";{term}" : "");

    /// <summary>The value of a variable, kept within the box.</summary>
    public Expr Inside(string name, Expr value) => Box?.GetValueOrDefault(name) is { IsDefault: false } and [var low, var high]
        ? Expr.Min(Expr.Max(value, low), high)
        : value;
}
