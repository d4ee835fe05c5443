using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Prism;

/// <summary>The measure that a PRISM property asks for, on a PRISM or a JANI model.</summary>
internal static class PrismProperty
{
    public static Measure Read(Syntax property, IAutomataModel model) => property switch
    {
        Query { AsksForValue: false } query => throw ModelError.Unsupported(
            $"{query} as a test", query.At, "a simulation estimates a value, so ask with P=?, S=? or R=?"),
        Query { Filter: { } filter } when !IsInitial(filter) => throw OtherStates(filter.At),
        Query { Operator: not 'R', Rewards: { } braces } =>
            throw new InputException(braces.At, "only 'R' takes a name in braces"),
        Query query => Read(query, new MeasureBuilder(model), model),
        Temporal { Operator: "filter", Operands: [NameReference how, var inner, var states] }
            when how.Name is "state" or "min" or "max" or "avg" or "sum" or "first" && IsInitial(states) => Read(inner, model),
        Temporal { Operator: "filter" } => throw OtherStates(property.At),
        Application => throw ModelError.Unsupported(
            "an expression over nested operators or states", property.At, "ask with one P=?, S=? or R=?"),
        _ => throw new InputException(property.At, "expected a property that begins with P=?, S=? or R=?"),
    };

    private static Measure Read(Query query, MeasureBuilder measures, IAutomataModel model)
    {
        Reward Reward() => model.FindReward(query.Rewards, query.At);
        return (query.Operator, query.Operand) switch
        {
            ('P', Temporal { Operator: "F" or "G" or "U" or "W" or "R" or "X" } path) =>
                measures.Path(path.Operator, path.Operands, path.Bounds, path.At),
            ('P', Temporal path) => throw ModelError.Unsupported($"{path} inside 'P'", path.At),
            ('P', var other) => throw ModelError.Unsupported(
                "a path formula without one F, G or U at its top", other.At, "nested operators cannot be estimated"),
            ('S', var condition) => new SteadyState(measures.Condition(condition)),
            ('R' or 'T', Temporal { Operator: "F", Bounds: { Lower: null, Upper: null }, Operands: [var goal] }) =>
                measures.RewardUntil(query.Operator == 'T' ? (Expr)1 : Reward().Rate, goal),
            ('R', Temporal { Operator: "S", Bounds: { Lower: null, Upper: null } }) => new LongRunReward(Reward().Rate),
            ('R', Temporal { Operator: "C", Bounds: { Lower: null, Upper: { } time, ExcludesUpper: false } }) =>
                new CumulativeReward(Reward().Rate, measures.Time(time)),
            ('R', Temporal { Operator: "I", Bounds: { Upper: { } time } bounds }) when ReferenceEquals(bounds.Lower, time) =>
                new InstantReward(Reward().InState, measures.Time(time)),
            ('R', var other) => throw ModelError.Unsupported(
                other is Temporal op ? $"this form of {op} inside 'R'" : "this reward property",
                other.At,
                "use F, S, C<=t or I=t"),
            _ => throw ModelError.Unsupported($"this use of {query}", query.At),
        };
    }

    private static bool IsInitial(Syntax states) => states is NameReference { Name: "\"init\"" };

    private static InputException OtherStates(Location at) =>
        ModelError.Unsupported("this 'filter'", at, "a value is estimated for the initial state only");
}
