using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Measures;

/// <summary>
/// The expected time until the event first holds. Where the initial state recurs, it is the mean length of a cycle, cut
/// short by the event, over the probability that a cycle meets the event; so it costs no more when it is very long. Where no
/// state recurs, a very long one is the time in segments of the long run over the paths that meet the event in them.
/// </summary>
internal sealed record MeanTime(Expr Event) : Measure(Event)
{
    public override AnswerForm Form => AnswerForm.Reciprocal;

    public override string Symbol => $"E(time until {Event})";

    public override string Words => $"the expected time until {Event} first holds";

    public override (Model Model, Measure Measure) Apply(Model model) =>
        (model, model.WhyPathsMayMiss(Event) is { } proof ? this with { Proved = ProvedValue.Infinite(proof) } : this);

    public override Observation Observe(PathCut cut) =>
        new(Event) { IsLongRun = cut.WarmUp is not null, DrawsTimes = false, IsFirstPassage = true };

    public override (Measure Measure, double Unit) InUnits(double time, double amount) => (this, time);

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow)
    {
        if (dynamics.AtStart(Event) != 0)
            return new([1], Expr.True) { Base = 0 };
        var hits = dynamics.Next(Event);
        var rules = LongRun.Rules(dynamics, cut, isLow, [hits.AsNumber()], dynamics.Sojourn);
        return rules with
        {
            Ends = dynamics.OutlivesEvent ? rules.Ends : hits | rules.Ends,
            RewardsFollowStep = true,
            ErrorStates = [new(dynamics.IsStuck, "measure/event", "a path stops short of the event") { ProvesInfinite = true }],
        };
    }

    public override void Validate(Model model)
    {
        base.Validate(model);
        Require(Others.IsEmpty, "measure/others", "a mean time has one event; use a sweep for several");
    }
}
