using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Measures;

/// <summary>The long-run share of time in which the event holds, or of the arrivals at a node that find it holding.</summary>
internal sealed record SteadyState(Expr Event, string? AtArrivals = null) : Measure(Event)
{
    public override bool IsLongRun => true;

    public override string Symbol => AtArrivals is null ? base.Symbol : $"P({Event} at arrivals to {AtArrivals})";

    public override string Words => AtArrivals is null
        ? $"the long-run share of time in which {Event}"
        : $"the long-run share of the arrivals at {AtArrivals} that find {Event}";

    public override (Model Model, Measure Measure) Apply(Model model)
    {
        var (rest, values) = model.Settled();
        var settled = values.IsEmpty ? this : this with
        {
            Event = Event.Substitute(values),
            Others = [.. Others.Select(other => other with { Event = other.Event.Substitute(values) })],
        };
        return !values.IsEmpty && settled.Event is Constant truth && (rest is null || Others.IsEmpty)
            ? (model, this with { Proved = new(truth.Value, "In the long run, all that is never repaired has failed.") })
            : (rest ?? model, rest is null ? this : settled);
    }

    public override Observation Observe(PathCut cut) => base.Observe(cut) with { DrawsTimes = false, AtArrivals = AtArrivals };

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow)
    {
        return LongRun.Rules(dynamics, cut, isLow, AllEvents.Select(Amount), Amount(Expr.True));

        Expr Amount(Expr e) =>
            AtArrivals is null ? Expr.If(dynamics.Now(e), dynamics.Sojourn, 0) : dynamics.Arrivals(AtArrivals, e);
    }

    public override void Validate(Model model)
    {
        base.Validate(model);
        if (AtArrivals is not null)
            RequireKnown(AtArrivals, model.Compile().ArrivalPlaces, "measure/at-arrivals", "node with arrivals");
        model.RequireSteadyState();
    }
}
