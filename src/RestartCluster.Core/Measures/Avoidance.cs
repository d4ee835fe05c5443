using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Measures;

/// <summary>
/// The complement of a <see cref="Reach"/>, counted by the paths that miss its event. One minus an estimate cannot resolve a
/// small value. The rare thing is then to last until the time bound, or without one to come where paths give up.
/// </summary>
internal sealed record Avoidance(Reach Avoided)
    : Measure(Avoided.Within is { } end ? PathClock.Time.Value >= end : Avoided.Unless ?? Expr.True)
{
    /// <summary>A trial is split only after a step. With so many, a value of 1e-100 falls by less than half in each.</summary>
    private const double FewestSteps = 512;

    public override double? Horizon => Avoided.Within;

    public override Measure? Timeless => null;

    public override bool MayBeTilted => true;

    public override ImmutableArray<Expr> Alternatives => [];

    /// <summary>The same chain with steps that change nothing, so that time passes in short ones.</summary>
    public override CompiledModel Prepare(CompiledModel model) =>
        model is MarkovModel { IsDiscreteTime: false } chain && Horizon > 0
            ? chain with { Transitions = chain.Transitions.Add(new("#tick", Expr.True, FewestSteps / Horizon.Value, [])) }
            : model;

    public override Observation Observe(PathCut cut) => Avoided.Observe(cut) with { IsFirstPassage = false };

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow)
    {
        var rules = Avoided.Rules(dynamics, cut, isLow);
        return rules with { Rewards = [Expr.If(rules.Ends, 1 - rules.Rewards[0], 0)] };
    }
}
