using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Particles;

/// <summary>A measure as particles see it: the mean of what the state earns at one time, over the mean of a base then.</summary>
/// <param name="Time">Null for any time in the long run.</param>
/// <param name="Alternatives">Of the event. Each is estimated by itself, and those that hold share the reward.</param>
internal sealed record Target(double? Time, Expr Reward, Expr Base, ImmutableArray<Expr> Alternatives)
{
    /// <summary>A first passage just before the time bound is found by aiming a little beyond it.</summary>
    private const double Overhang = 0.125;

    /// <summary>If given, a path earns when the event first holds between this and <see cref="Time"/>.</summary>
    public double? Since { get; init; }

    /// <summary>
    /// Whether a path goes on beyond <see cref="Time"/> until it earns, for as long as its one alternative holds.
    /// </summary>
    public bool Waits { get; init; }

    /// <summary>The latest time at which particles are aimed to be in the event.</summary>
    public double? LatestEnd => Time + (Overhang * (Time - Since) ?? 0);

    /// <summary>Null if the measure has no such form.</summary>
    public static Target? Of(CompiledModel model, Measure measure)
    {
        var (parts, holds) = (Measures.Alternatives.Of(measure.Event), measure.Event.AsNumber());
        return !measure.Others.IsEmpty ? null : measure switch
        {
            SteadyState { AtArrivals: var place } when place is null || model.Stations?.SeesTimeAverages(place) == true =>
                new(null, holds, 1, parts),
            SteadyState { AtArrivals: { } place } when model is MarkovModel chain =>
                new(null, chain.ArrivalRate(place, measure.Event), chain.ArrivalRate(place, Expr.True), parts),
            LongRunReward reward => new(null, reward.Amount, 1, parts),
            InstantReward { Time: > 0 } reward => new(reward.Time, reward.Amount, 1, parts),
            Reach { Before: not null } or Reach { IsComplement: true } => null,
            Reach { Unless: not null, GivesUpOnlyIfHopeless: false } => null,
            Reach { Within: > 0 } reach =>
                new(reach.Within, holds, 1, parts) { Since = reach.From < reach.Within ? reach.From : null },
            Reach { Within: null, From: > 0, Unless: Operation hopeless } reach when parts.Length == 1 =>
                new(reach.From, holds, 1, [Measures.Alternatives.Positive(!hopeless)]) { Waits = true },
            _ => null,
        };
    }
}
