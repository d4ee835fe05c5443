using RestartCluster.Core.Expressions;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;
using static RestartCluster.Formats.Input.InputException;

namespace RestartCluster.Formats.Documents;

/// <summary>A value of a document under its key. Each way to read it gives the value or a located error.</summary>
internal sealed record Entry(string Name, Location At, Element Value, Scope Scope)
{
    private const double LargestExactInteger = 1L << 53;

    /// <summary>A command-line option, read like a key of the file.</summary>
    public static Entry? Option(string option, string? text, Scope scope) =>
        text is null ? null : new(option.TrimStart('-'), new(option), new Scalar(new(option), text), scope);

    public InputException Error(string cause) => new(At, cause);

    public string Text() => Value switch
    {
        Scalar scalar when scalar.IsNull || string.IsNullOrWhiteSpace(scalar.Text) => throw Error($"'{Name}' has no value"),
        Scalar scalar => scalar.Text.Trim(),
        _ => throw Expected("a single value"),
    };

    public Expr Expression() => Parse() is { Power: 0 } term ? term.Value : throw Expected("without a unit");

    /// <summary>A number or truth value, written as any expression over the parameters.</summary>
    public Constant Constant() => Fixed(Expression());

    /// <summary>The same with the power of time in its unit, which may be any.</summary>
    public (Constant Value, double Power) Measured() => Parse() is var term ? (Fixed(term.Value), term.Power) : default;

    /// <summary>A time in the document's own unit.</summary>
    public double Time() => InUnits(1, "a time, as in 90 min");

    /// <summary>A number for each of the document's own units of time.</summary>
    public double Rate() => InUnits(-1, "a rate, as in 600/h");

    public double Number() => Constant() is { IsTruth: false } constant ? constant.Value : throw Expected("a number");

    /// <param name="read">By default, <see cref="Number"/>.</param>
    public double Positive(Func<Entry, double>? read = null) =>
        (read is null ? Number() : read(this)) is > 0 and var value ? value : throw Expected("above zero");

    public int Integer() => (int)Whole(int.MaxValue);

    public long Long() => (long)Whole(LargestExactInteger);

    public bool Flag() => Text().ToLowerInvariant() switch
    {
        "yes" or "on" => true,
        "no" or "off" => false,
        _ => Constant() is { IsTruth: true } truth ? truth.Value != 0 : throw Expected("true or false"),
    };

    /// <summary>One of our own words, in the spelling of <paramref name="words"/>.</summary>
    public string Choice(string what, params string[] words) =>
        Keywords.Match(Text(), words) ?? throw Error(NearName.Unknown(what, Text(), words));

    public IReadOnlyList<Entry> Items() => Value is Sequence list
        ? [.. list.Items.Select(item => this with { At = item.At, Value = item })]
        : throw Expected("a list, as in [1, 2]");

    /// <summary>A list of numbers; a single number counts as a list of one.</summary>
    public ImmutableArray<double> Numbers() => Each(item => item.Number());

    public ImmutableArray<double> Times() => Each(item => item.Time());

    public ImmutableArray<double> Rates() => Each(item => item.Rate());

    /// <summary>The entries of a mapping whose keys are the user's own, in the order of the file.</summary>
    public IReadOnlyList<Entry> Entries() => Value is Mapping mapping
        ? [.. mapping.Pairs.Select(pair => new Entry(pair.Key.Text, pair.Key.At, pair.Value, Scope))]
        : throw Expected("a mapping of keys to values, as in {key: value}");

    /// <summary>Like <see cref="Entries"/>, where the keys are new names that expressions must be able to use.</summary>
    public IReadOnlyList<Entry> Declarations()
    {
        var entries = Entries();
        if (entries.Count > Limits.Variables)
            throw Error($"'{Name}' has {entries.Count} entries, more than the limit of {Limits.Variables}");
        return entries.FirstOrDefault(entry => !ExpressionParser.IsName(entry.Name)) is { } bad
            ? throw bad.Error(
                $"{Quote(bad.Name)} cannot be a name in expressions: use letters, digits, '_' and '-', starting with a letter")
            : entries;
    }

    /// <summary>A mapping of our own keys. Any other key is refused.</summary>
    public Section Section(params string[] keys) => new(this, keys);

    /// <summary>Looks at one of our own keys, such as <c>type</c>, which decides what the others may be.</summary>
    public Entry? Peek(string key) => Entries().FirstOrDefault(entry => Keywords.Match(entry.Name, [key]) is not null);

    /// <summary>The word under <c>type</c>.</summary>
    public string Type(params string[] types) => Peek("type")?.Choice($"{Name} type", types)
        ?? throw Error($"'{Name}' needs a 'type', one of: {string.Join(", ", types)}");

    private Term Parse() => ExpressionParser.Parse(Text(), At, Scope.Vocabulary(At));

    private Constant Fixed(Expr e) => e switch
    {
        Constant { Value: var value } constant when double.IsFinite(value) => constant,
        Core.Expressions.Constant => throw Expected("a finite number"),
        _ => throw Expected("a number that does not depend on the model's state"),
    };

    private ImmutableArray<double> Each(Func<Entry, double> read) => Value is Scalar ? [read(this)] : [.. Items().Select(read)];

    // Zero is the same in every unit.
    private double InUnits(int wanted, string what)
    {
        var (constant, power) = Measured();
        if (constant.IsTruth || (power != 0 && power != wanted))
            throw Expected(power == 0 ? "a number" : what);
        if (constant.Value != 0 || power != 0)
            Scope.Units.Add(this, hasUnit: power != 0);
        return constant.Value;
    }

    private double Whole(double largest)
    {
        // Parameters such as 0.1*30 miss a whole number by a rounding error.
        double value = Number(), whole = Math.Round(value);
        if (Math.Abs(value - whole) > 1e-9)
            throw Expected("a whole number");
        return Math.Abs(whole) <= largest ? whole : throw Expected($"at most {largest:F0} in size");
    }

    private InputException Expected(string what) => Error(Value switch
    {
        Scalar { IsBlank: true } => $"'{Name}' has no value; it must be {what}",
        Scalar scalar => $"'{Name}' must be {what}, but is {Quote(scalar.Text)}",
        _ => $"'{Name}' must be {what}, but is {(Value is Sequence ? "a list" : "a mapping")}",
    });
}
