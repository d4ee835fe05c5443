using System.Text.Json;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Formats.Automata;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Jani;

/// <summary>The measure that a JANI property asks for. Without choices, a minimum and a maximum are the same.</summary>
internal sealed class JaniProperty(JaniModel model)
{
    private readonly MeasureBuilder measures = new(model);
    private readonly PropertyFormula formula = new(model);

    private bool IsDiscreteTime => model.Composition.Chain.IsDiscreteTime;

    public Measure Read(Json json) => formula.Finish(Value(json), json.At);

    private static string Operator(Json json) => json.Kind == JsonTokenType.StartObject ? json["op"].String() : json.Text;

    private Typed Value(Json json)
    {
        var scope = model.Scope.With(
            syntax => syntax is PropertyOperator op ? Meaning(op.Json, ReferenceEquals(op.Json, json)) : null);
        var value = scope.Read(JaniSyntax.Expression(json));
        model.Scope.OutOfBounds.Add((value.OutOfBounds, json.At));
        return value;
    }

    private Typed? Meaning(Json json, bool isWhole) => Operator(json) switch
    {
        "filter" => Filtered(json.Only("op", "fun", "values", "states"), isWhole),
        "Pmin" or "Pmax" => Query(Path(json.Only("op", "exp")["exp"]), json),
        "Smin" or "Smax" => Query(LongRun(json.Only("op", "exp", "accumulate")), json),
        "Emin" or "Emax" => Query(
            Expectation(json.Without("reward-instants").Only("op", "exp", "accumulate", "reach", "step-instant", "time-instant")),
            json),
        var path => throw new InputException(json.At, $"the path formula '{path}' must stand in a Pmin or a Pmax"),
    };

    private Typed Query(Measure measure, Json json) => formula.Query(measure, $"{Operator(json)} on line {json.At.Line}");

    private Typed Filtered(Json filter, bool isWhole)
    {
        var (value, states) = (Value(filter["values"]), Value(filter["states"]).As(ValueKind.Bool, filter["states"].At));
        string how = filter["fun"].String() switch
        {
            "values" when isWhole => value.Kind == ValueKind.Bool ? "forall" : "range",
            "∀" => "forall",
            "∃" => "exists",
            "min" or "max" or "avg" or "sum" or "count" => filter["fun"].Text,
            var other => throw ModelError.Unsupported($"the filter {InputException.Quote(other)} here", filter["fun"].At),
        };
        return formula.Filter(how, value, states, filter.At);
    }

    private Reach Path(Json path)
    {
        string op = Operator(path);
        string[] operands = op switch
        {
            "U" or "W" or "R" => ["left", "right"],
            "F" or "G" => ["exp"],
            _ => throw ModelError.Unsupported($"{InputException.Quote(op)} as a path formula", path.At, "use one F, G or U"),
        };
        path.Without("reward-bounds").Only(["op", "step-bounds", "time-bounds", "reward-bounds", .. operands]);
        var bounds = Clock(path, "bounds")?.Only("lower", "lower-exclusive", "upper", "upper-exclusive") is { } ends
            ? new TimeBounds(
                JaniSyntax.Optional(ends.Optional("lower")), JaniSyntax.Optional(ends.Optional("upper")),
                ends.Flag("lower-exclusive"), ends.Flag("upper-exclusive"))
            : new();
        return measures.Path(op, [.. operands.Select(key => JaniSyntax.Expression(path[key]))], bounds, path.At);
    }

    // In a dtmc a step takes one unit of time, so both keys mean the same there.
    private Json? Clock(Json json, string suffix) => (json.Optional($"step-{suffix}"), json.Optional($"time-{suffix}")) switch
    {
        ({ } steps, not null) => throw ModelError.Unsupported($"'step-{suffix}' together with 'time-{suffix}'", steps.At),
        ({ } steps, _) when !IsDiscreteTime => throw ModelError.Unsupported($"'step-{suffix}' in a ctmc", steps.At),
        var (steps, time) => steps ?? time,
    };

    private Measure LongRun(Json json)
    {
        var (written, accumulates) = (JaniSyntax.Expression(json["exp"]), json.List("accumulate").Count > 0);
        var value = model.Scope.Read(written);
        return accumulates ? new LongRunReward(Rate(json))
            : value.Kind == ValueKind.Bool ? new SteadyState(model.InState(value.Value, written.At))
            : new LongRunReward(model.RewardOf(value.Value, written.At).Rate);
    }

    private Measure Expectation(Json json)
    {
        var (reach, instant) = (JaniSyntax.Optional(json.Optional("reach")), JaniSyntax.Optional(Clock(json, "instant")));
        return (Accumulates: json.List("accumulate").Count > 0, reach, instant) switch
        {
            (true, { } goal, null) => measures.RewardUntil(Rate(json), goal),
            (true, null, { } time) => new CumulativeReward(Rate(json), measures.Time(time)),
            (true, null, null) => new TotalReward(Rate(json)),
            (false, null, { } time) => new InstantReward(model.InState(Amount(json), json.At), measures.Time(time)),
            _ => throw ModelError.Unsupported(
                $"this form of '{Operator(json)}'", json.At,
                "give an instant or 'accumulate', and not both 'reach' and an instant"),
        };
    }

    private Expr Amount(Json json) => model.Scope.Read(JaniSyntax.Expression(json["exp"]), ValueKind.Real);

    private Expr Rate(Json json)
    {
        var amount = Amount(json);
        var inState = model.InState(amount, json.At);
        return Expr.Sum(json.List("accumulate").DistinctBy(way => way.String()).Select(way => (way.Text, IsDiscreteTime) switch
        {
            ("steps", true) when amount is Constant => amount,
            ("steps", _) => model.StepRate(amount, json.At),
            ("time", false) or ("exit", true) => inState,
            ("exit", false) => model.Composition.RewardRate((_, _) => inState),
            _ => throw ModelError.Unsupported(
                $"accumulating over {InputException.Quote(way.Text)} in this type of model", way.At,
                "use 'steps', 'exit' or, in a ctmc, 'time'"),
        }));
    }
}
