using RestartCluster.Formats.Expressions;

namespace RestartCluster.Formats.Documents;

/// <summary>Sees to it that either all the times and rates of a document have a unit, or none.</summary>
internal sealed class UnitUse
{
    private Entry? with, without;

    /// <summary>What times are converted to.</summary>
    public Unit TimeUnit { get; set; } = Unit.Second;

    /// <summary>Null unless a time or a rate has had a unit.</summary>
    public Unit? InUse => with is null ? null : TimeUnit;

    /// <summary>Notes a time or a rate.</summary>
    public void Add(Entry entry, bool hasUnit)
    {
        (with, without) = hasUnit ? (with ?? entry, without) : (with, without ?? entry);
        if (with is null || without is null)
            return;
        string other = with.At.Line > 0 ? $"on line {with.At.Line}" : $"in {with.At}";
        throw without.Name == "model"
            ? with.Error($"'{with.Name}' has a unit, but the model has none to convert it to; give a plain number")
            : without.Name == "file"
                ? without.Error($"'{with.Name}' {other} has a unit, so give this law one too, as in 'unit: ms'")
            : without.Error(
                $"'{without.Name}' has no unit, but '{with.Name}' {other} has; "
                + "give one to every time and rate, as in 90 min or 600/h, or to none");
    }
}
