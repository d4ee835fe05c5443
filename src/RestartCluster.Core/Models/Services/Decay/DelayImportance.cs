using RestartCluster.Core.Expressions;
using static RestartCluster.Core.Models.LogProbability;

namespace RestartCluster.Core.Models.Services.Decay;

/// <summary>
/// The importance function for a long delay, on the scale of ln of its chance. A state is worth the larger of what its tagged
/// customer and those still to come can be expected to earn. Each is Chernoff's bound, ln E exp(θ × the delay to come) less
/// θ × the time that is lacking, at the best of a few rates θ.
/// </summary>
internal sealed class DelayImportance(ServiceNetwork network)
{
    /// <summary>The log of how far Chernoff's bound is apt to lie above the chance.</summary>
    private const double Looseness = 2.5;

    /// <summary>Beyond so many nodes, further rates would cost the kernel more than they gain.</summary>
    private const int MostNodesForRates = 24;

    // As multiples of the rate at which the tail falls. One alone treats all delays alike, as a curve needs.
    private static readonly double[] Rates = [0.15, 0.55, 1, 1.3, 1.7], RatesToCome = [0.5, 1], OneRate = [1];

    private readonly Tagging tagging = network.Watch!.Tagging!;

    /// <summary>For each class whose delays count.</summary>
    public static DelayDecay[] Decays(ServiceNetwork network, bool countsOnlyWaiting) => [.. network.Topology.Classes
        .Where(network.Watch!.Covers).Select(c => new DelayDecay(network, network.Watch.At, c, countsOnlyWaiting))
        .Where(own => own.Visited.Length > 0)];

    /// <param name="event">That the tagged customer's delay exceeds a time.</param>
    public IEnumerable<Expr> Suggestions(Expr @event)
    {
        if (@event is not Operation { Operands: [_, Constant { Value: var time }] })
            yield break;
        var decays = Decays(network, tagging.CountsOnlyWaiting);
        bool isPlain = tagging.IsForCurve || decays.Sum(own => own.Visited.Length) > MostNodesForRates;
        var classes = decays.Select(own => (own.Class, Chances: new DelayChances(network, own))).ToArray();
        var toCome = DelayChances.Largest(classes.SelectMany(own => own.Chances.ToCome(time, isPlain ? OneRate : RatesToCome)));

        // A late customer has earned all that it can, unless it must still be seen not to be lost.
        var (delay, longest) = (Tagging.Time.Value, tagging.IsForCurve ? tagging.Longest : time);
        var (left, mayEarn) = network.LosesWatched
            ? (time - Expr.Min(delay, longest), Expr.True)
            : (time - delay, delay <= longest);
        var tagged = classes.Select(own => (own.Class, Chance: own.Chances.OfTagged(left, isPlain ? OneRate : Rates)))
            .Aggregate((rest, own) => (0, Expr.If(Tagging.Class.Is(own.Class), own.Chance, rest.Chance))).Chance;
        var weight = Round(Math.Max(0, -Ieee.Log(tagging.Chance) - Looseness)) + (Round(tagging.LogGrowth) * Tagging.Later);
        yield return Expr.Max(toCome, Expr.If(mayEarn, tagged + weight, DelayChances.Hopeless));
    }
}
