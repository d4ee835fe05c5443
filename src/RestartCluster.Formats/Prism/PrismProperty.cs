using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Prism;

/// <summary>The measure that a PRISM property asks for, on a PRISM or a JANI model.</summary>
internal sealed class PrismProperty
{
    private static readonly string[] Filters =
        ["min", "max", "avg", "sum", "count", "first", "state", "range", "forall", "exists", "print", "printall"];

    private readonly IAutomataModel model;
    private readonly IEnumerable<PropertySyntax> others;
    private readonly MeasureBuilder measures;
    private readonly PropertyFormula formula;
    private readonly ModelScope scope;
    private readonly Syntax whole;
    private readonly Dictionary<PropertySyntax, Typed?> named = [];

    private PrismProperty(Syntax whole, IAutomataModel model, IEnumerable<PropertySyntax> others)
    {
        (this.whole, this.model, this.others) = (whole, model, others);
        (measures, formula, scope) = (new(model), new(model), model.Scope.With(Meaning));
    }

    /// <param name="others">The properties that it may name.</param>
    public static Measure Read(Syntax property, IAutomataModel model, IEnumerable<PropertySyntax> others)
    {
        var reader = new PrismProperty(property, model, others);
        return reader.formula.Finish(reader.scope.Read(property), property.At);
    }

    private Typed? Meaning(Syntax syntax) => syntax switch
    {
        Query query => Read(query),
        Unreadable faulty => throw faulty.Error,
        Temporal { Operator: "filter", Operands: [NameReference how, var inner, .. var states] } when states.Length <= 1 =>
            Filter(how, scope.Read(inner), states.FirstOrDefault(), syntax),
        Temporal { Operator: "filter" } =>
            throw new InputException(syntax.At, "write a filter as filter(max, PROPERTY, STATES), in which STATES is optional"),
        Temporal { Operator: "multi" } => throw ModelError.Unsupported("'multi'", syntax.At, "it needs nondeterminism"),
        Temporal =>
            throw new InputException(syntax.At, $"the path formula {syntax} must stand in an operator such as P=? [ ... ]"),
        NameReference { Name: ['"', .. var name, '"'] } when model.Scope.Find($"\"{name}\"") is null
            && others.FirstOrDefault(other => other.Name == name) is { } other => Named(other),
        _ => null,
    };

    private Typed Named(PropertySyntax property) => named.TryAdd(property, null)
        ? named[property] = scope.Read(property.Body)
        : named[property] ?? throw new InputException(property.Body.At, $"'{property.Name}' is defined in terms of itself");

    private Typed Filter(NameReference how, Typed property, Syntax? states, Syntax written) =>
        how.Name switch { "+" => "sum", "&" => "forall", "|" => "exists", var word => word } switch
        {
            "print" or "printall" => property,
            "argmin" or "argmax" =>
                throw ModelError.Unsupported($"the filter '{how.Name}'", how.At, "it gives states, not a value"),
            "range" when !ReferenceEquals(written, whole) => throw ModelError.Unsupported("a range inside an expression", how.At),
            var word when Filters.Contains(word) =>
                formula.Filter(word, property, states is null ? Expr.True : scope.Read(states, ValueKind.Bool), written.At),
            var word => throw new InputException(how.At, NearName.Unknown("filter", word, Filters)),
        };

    private Typed Read(Query query)
    {
        if (query is { Operator: not 'R', Rewards: { } braces })
            throw new InputException(braces.At, "only 'R' takes a name in braces");
        if (query.Operator is 'A' or 'E')
            throw ModelError.Unsupported($"the operator {query}", query.At, "ask whether P>=1 or P>0");
        var value = formula.Query(MeasureOf(query), query.Text);
        if (query.Filter is [var states, .. var options])
        {
            // The older form of a filter gives the least or the most value, or else that of the first state.
            string how = options switch
            {
                [] => "first",
                [NameReference { Name: "min" or "max" } end] => end.Name,
                [NameReference { Name: "min" or "max" }, NameReference { Name: "min" or "max" }] => "range",
                _ => throw new InputException(options[0].At, "expected {min} or {max} after the states of a filter"),
            };
            if (query.Threshold is null)
                return Filter(new(how, states.At), value, states, query);
            throw ModelError.Unsupported(
                "a filter in braces beside a threshold", states.At, "write filter(forall, PROPERTY, STATES)");
        }

        if (query.Threshold is not var (relation, written))
            return value;
        double bound = model.Scope.ReadFixed(written, ValueKind.Real);
        return bound < 0 || (bound > 1 && query.Operator is not ('R' or 'T'))
            ? throw new InputException(written.At, $"the threshold {bound} is no value that {query} can have")
            : BuiltIns.Apply(new(relation, [query, written], query.At), [value, Typed.Of(bound)]);
    }

    private Measure MeasureOf(Query query)
    {
        Reward Reward() => model.FindReward(query.Rewards, query.At);
        return (query.Operator, query.Operand) switch
        {
            ('P', Temporal { Operator: "F" or "G" or "U" or "W" or "R" or "X" } path) =>
                measures.Path(path.Operator, path.Operands, path.Bounds, path.At),
            ('P', Temporal path) => throw ModelError.Unsupported($"{path} inside 'P'", path.At),
            ('P', var other) => throw ModelError.Unsupported(
                "a path formula without one F, G or U at its top", other.At, "nested operators cannot be estimated"),
            ('S' or 'L', var condition) => new SteadyState(measures.Condition(condition)),
            ('R' or 'T', Temporal { Operator: "F", Bounds: { Lower: null, Upper: null }, Operands: [var goal] }) =>
                measures.RewardUntil(query.Operator == 'T' ? (Expr)1 : Reward().Rate, goal),
            ('R', Temporal { Operator: "S" or "LRA", Bounds: { Lower: null, Upper: null } }) => new LongRunReward(Reward().Rate),
            ('R', Temporal { Operator: "C", Bounds: { Lower: null, Upper: null } }) => new TotalReward(Reward().Rate),
            ('R', Temporal { Operator: "C", Bounds: { Lower: null, Upper: { } time, ExcludesUpper: false } }) =>
                new CumulativeReward(Reward().Rate, measures.Time(time)),
            ('R', Temporal { Operator: "I", Bounds: { Upper: { } time } bounds }) when ReferenceEquals(bounds.Lower, time) =>
                new InstantReward(Reward().InState, measures.Time(time)),
            ('R', var other) => throw ModelError.Unsupported(
                other is Temporal op ? $"this form of {op} inside 'R'" : "this reward property",
                other.At,
                "use F, S, C, C<=t or I=t"),
            _ => throw ModelError.Unsupported($"this use of {query}", query.At),
        };
    }
}
