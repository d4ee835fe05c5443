using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>Reads the numbers of a list or a range on the command line. If they have units, it counts in the shortest.</summary>
internal sealed class OptionNumbers
{
    private readonly string option, whole;
    private readonly Scope scope = new();
    private double? power;

    /// <param name="whole">The text that holds all the numbers.</param>
    public OptionNumbers(string option, string whole)
    {
        (this.option, this.whole) = (option, whole);
        scope.Units.TimeUnit = Unit.In(whole).MinBy(unit => unit.Seconds) ?? Unit.Second;
    }

    /// <summary>What follows each number that has been read, if it is written down again.</summary>
    public string Suffix => power is null or 0 ? "" : scope.Units.TimeUnit.Suffix(power.Value);

    public double Read(string text)
    {
        var entry = Entry.Option(option, text, scope)!;
        var (value, own) = entry.Measured();
        if (own != 0 || value.Value != 0)
            power ??= own;
        return own is not (0 or 1 or -1) ? throw entry.Error($"{InputException.Quote(text)} is neither a time nor a rate")
            : own != power && value.Value != 0
                ? throw entry.Error($"give every number of {InputException.Quote(whole)} a unit of the same kind, or none")
            : own == 0 ? entry.Number()
            : value.Value;
    }
}
