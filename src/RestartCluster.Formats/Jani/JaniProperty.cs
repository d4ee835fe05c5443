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

    private bool IsDiscreteTime => model.Composition.Chain.IsDiscreteTime;

    public Measure Read(Json json) => Operator(json) switch
    {
        "filter" => Filtered(json.Only("op", "fun", "values", "states")),
        "Pmin" or "Pmax" => Path(json.Only("op", "exp")["exp"]),
        "Smin" or "Smax" => LongRun(json.Only("op", "exp", "accumulate")),
        "Emin" or "Emax" =>
            Expectation(json.Without("reward-instants").Only("op", "exp", "accumulate", "reach", "step-instant", "time-instant")),
        var other => throw ModelError.Unsupported(
            $"{InputException.Quote(other)} at the top of a property", json.At,
            "a simulation estimates the value of one Pmin, Smin or Emin"),
    };

    private static string Operator(Json json) => json.Kind == JsonTokenType.StartObject ? json["op"].String() : json.Text;

    // Over the one initial state, every function that gives a number gives that state's value.
    private Measure Filtered(Json filter)
    {
        if (Operator(filter["states"]) != "initial")
            throw ModelError.Unsupported("this 'filter'", filter["states"].At, "a value is estimated for the initial state only");
        var measure = Read(filter["values"]);
        return filter["fun"].String() is "values" or "min" or "max" or "avg" or "sum"
            ? measure
            : throw ModelError.Unsupported($"the filter {InputException.Quote(filter["fun"].Text)}", filter["fun"].At);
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
            (false, null, { } time) => new InstantReward(model.InState(Amount(json), json.At), measures.Time(time)),
            _ => throw ModelError.Unsupported(
                $"this form of '{Operator(json)}'", json.At, "give an instant, or 'accumulate' with 'reach' or an instant"),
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
