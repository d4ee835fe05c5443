using System.Globalization;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>Every combination of some parameters' values. The last parameter changes fastest.</summary>
internal sealed record Sweep(ImmutableArray<string> Names, ImmutableArray<ImmutableArray<double>> Points)
{
    private const string Option = "--vary";

    /// <summary>The option in which the user named the parameters.</summary>
    public string NamedIn { get; init; } = Option;

    /// <summary>For each parameter that has a unit, what follows its values, as in <c>/h</c>.</summary>
    public ImmutableDictionary<string, string> Units { get; init; } = [];

    /// <param name="options">Each as <c>L=10,20,50</c>, <c>L=10:50</c>, <c>L=10:50:5</c> or <c>rate=1e-6:1e-3:x10</c>.</param>
    public static Sweep Parse(IEnumerable<string> options)
    {
        var sweep = new Sweep([], [[]]);
        foreach (string option in options)
        {
            if (option.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var text])
                throw Error($"expected NAME=VALUES, as in L=10,20,50 or L=10:50:5, but found {InputException.Quote(option)}");
            if (sweep.Names.Contains(name))
                throw Error($"'{name}' is varied twice");
            var numbers = new OptionNumbers(Option, text);
            double[] values = [.. Values(text, numbers.Read).Take(Limits.SweepPoints + 1)];
            if ((long)values.Length * sweep.Points.Length > Limits.SweepPoints)
                throw Error($"the sweep has more points than the limit of {Limits.SweepPoints}");
            sweep = new(sweep.Names.Add(name), [.. sweep.Points.SelectMany(point => values.Select(point.Add))])
            {
                Units = sweep.Units.Add(name, numbers.Suffix),
            };
        }

        return sweep;
    }

    /// <summary>As in <c>L=20,mu=3</c>, which is also how <c>--set</c> takes it.</summary>
    public string Label(ImmutableArray<double> point) =>
        string.Join(',', Names.Zip(point, (name, x) => $"{name}={Text(x)}{Units.GetValueOrDefault(name)}"));

    /// <summary>Null if the parameter has none.</summary>
    public string? UnitOf(string name) => Units.GetValueOrDefault(name) is [_, ..] suffix ? suffix.Trim() : null;

    /// <summary>A parameter's name for a column or an axis, as in <c>T (h)</c>.</summary>
    public string Heading(string name) => UnitOf(name) is { } unit ? $"{name} ({unit})" : name;

    public ExperimentSource At(ExperimentSource source, ImmutableArray<double> point) =>
        source with { Options = source.Options with { Set = source.Options.Set.Add(Label(point)) } };

    /// <summary>The experiment at one point. An error in it says which point that is.</summary>
    public LocatedExperiment Open(ExperimentSource source, ImmutableArray<double> point)
    {
        try
        {
            return At(source, point).Open();
        }
        catch (InputException error)
        {
            var at = error.At.File == "--set" && source.Options.Set.IsEmpty ? new(NamedIn) : error.At;
            throw new InputException(at, $"{error.Cause} (at {Label(point)})") { IsInstability = error.IsInstability };
        }
    }

    public static string Text(double value) => value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');

    private static IEnumerable<double> Values(string text, Func<string, double> read) =>
        text.Split(':', StringSplitOptions.TrimEntries) switch
        {
            [var list] => list.Split(',').Select(read),
            [var from, var to] => Steps(read(from), read(to), 1),
            [var from, var to, ['x' or 'X' or '*', .. var factor]] => Powers(read(from), read(to), Number(factor)),
            [var from, var to, var step] => Steps(read(from), read(to), read(step)),
            _ => throw Error($"a range is FROM:TO, FROM:TO:STEP or FROM:TO:xFACTOR, but this is {InputException.Quote(text)}"),
        };

    private static IEnumerable<double> Steps(double from, double to, double step) =>
        Range((to - from) / step, i => from + (i * step) is var x && Math.Abs(x / step) > 1e-12 ? x : 0);

    private static IEnumerable<double> Powers(double from, double to, double factor) =>
        Range(factor > 0 ? Math.Log(to / from) / Math.Log(factor) : double.NaN, i => from * Math.Pow(factor, i));

    // Rounding makes 0.1:0.3:0.1 end at 0.3, and not at 0.30000000000000004 or one step early.
    private static IEnumerable<double> Range(double steps, Func<int, double> value) => steps >= 0 && double.IsFinite(steps)
        ? Enumerable.Range(0, (int)Math.Min(steps + 1e-9, Limits.SweepPoints) + 1)
            .Select(i => double.Parse(value(i).ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))
        : throw Error("the steps of the range never lead from its start to its end");

    private static double Number(string text) => Entry.Option(Option, text, new())!.Number();

    private static InputException Error(string cause) => new(new(Option), cause);
}
