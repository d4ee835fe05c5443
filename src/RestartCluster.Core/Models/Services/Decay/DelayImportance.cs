using RestartCluster.Core.Expressions;
using static RestartCluster.Core.Models.LogProbability;

namespace RestartCluster.Core.Models.Services.Decay;

/// <summary>
/// Importance functions for a long delay, on the scale of ln of its chance. A state is worth the larger of what its tagged
/// customer and those still to come can be expected to earn. Each is Chernoff's bound, ln E exp(θ × the delay to come) less
/// θ × the time that is lacking, at the best of a few rates θ.
/// </summary>
internal sealed class DelayImportance(ServiceNetwork network)
{
    private const double Hopeless = -1000;

    /// <summary>The log of how far Chernoff's bound is apt to lie above the chance.</summary>
    private const double Looseness = 2.5;

    /// <summary>A bottleneck whose tail falls so many times faster than the slowest is ignored further along the way.</summary>
    private const double Faster = 1.6;

    private const int MostAhead = 4, MostNodesForRates = 24;

    private static readonly double[] Rates = [0.15, 0.55, 1, 1.3, 1.7], RatesToCome = [0.5, 1], OneRate = [1];

    private readonly Tagging tagging = network.Watch!.Tagging!;
    private readonly ServiceDecay decay = network.Decay;
    private readonly Topology ways = network.Topology;

    /// <summary>For each class whose delays count.</summary>
    public static DelayDecay[] Decays(ServiceNetwork network, Watch watch, bool countsOnlyWaiting) => [.. network.Topology.Classes
        .Where(watch.Covers).Select(c => new DelayDecay(network, watch.At, c, countsOnlyWaiting)).Where(own => own.Visited.Length > 0)];

    /// <param name="event">That the tagged customer's delay exceeds a time.</param>
    public IEnumerable<Expr> Suggestions(Expr @event)
    {
        if (@event is not Operation { Operands: [_, Constant { Value: var time }] })
            yield break;
        var classes = Decays(network, network.Watch!, tagging.CountsOnlyWaiting);

        // One rate treats all delays alike, as a curve needs.
        yield return tagging.IsForCurve || classes.Sum(own => own.Visited.Length) > MostNodesForRates
            ? Function(classes, time, OneRate, OneRate)
            : Function(classes, time, Rates, RatesToCome);
    }

    private static Expr Largest(IEnumerable<Expr> values) => values.Distinct().DefaultIfEmpty(Hopeless).Aggregate(Expr.Max);

    private static Expr Least(IEnumerable<Expr> values) => values.DefaultIfEmpty(Hopeless).Aggregate(Expr.Min);

    private static Expr IsAt(int[] nodes) => nodes is [var first, _, .., var last] && last - first == nodes.Length - 1
        ? (Tagging.Node > first) & (Tagging.Node <= last + 1)
        : Expr.Any(nodes.Select(i => Tagging.Node.Is(i + 1)));

    private Expr Function(DelayDecay[] classes, double time, double[] rates, double[] ratesToCome)
    {
        var toCome = Largest(classes.SelectMany(own => ToCome(own, time, ratesToCome)));
        var tagged = classes.Select(own => (own.Class, Chance: Tagged(own, time - Tagging.Time.Value, rates))).ToArray();
        var chance = tagged.Skip(1).Aggregate(tagged[0].Chance, (rest, own) => Expr.If(Tagging.Class.Is(own.Class), own.Chance, rest));
        var weight = Round(Math.Max(0, -Math.Log(tagging.Chance) - Looseness)) + (Round(tagging.LogGrowth) * Tagging.Later);

        // A late customer has earned all that it can, unless it must still be seen not to be lost.
        var mayEarn = network.LosesWatched ? Expr.True : Tagging.Time.Value <= (tagging.IsForCurve ? tagging.Longest : time);
        return Expr.Max(toCome, Expr.If(mayEarn, chance + weight, Hopeless));
    }

    private IEnumerable<Expr> ToCome(DelayDecay own, double time, double[] rates)
    {
        foreach (var (bottleneck, slowest) in own.Bottlenecks.Where(b => b.Rate > 0))
        {
            yield return Least(rates.Select(factor => factor * slowest).Select(rate =>
                decay.Sum(bottleneck, i => Math.Min(decay.Nodes[i].DrainFor(own.Class, rate / bottleneck.Late), decay.Nodes[i].Steepest(own.Class)))
                + Round(own.Whole(rate) - ((rate + Leaving(own, bottleneck.Nodes[0], time)) * time))));
        }

        if (!own.Bottlenecks.Any(b => b.Rate > 0))
            yield return Round(own.Whole(own.Slowest) - (own.Slowest * time) - Looseness);
        foreach (var way in own.Visited.SelectMany(i => LongService(own, i, time)))
            yield return way;
    }

    private Expr Tagged(DelayDecay own, Expr left, double[] rates)
    {
        Expr chance = Hopeless;
        var alike = own.Visited.Where(i => network.Watch!.At is not null || ways.Visits(i, own.Class))
            .GroupBy(i => At(own, i, Tagging.Place, left, rates, late: 1, after: i));
        foreach (var same in alike)
            chance = Expr.If(IsAt([.. same]), same.Key, chance);
        foreach (var copies in own.Visited.GroupBy(own.ForkOf).Where(same => same.Key is not null))
        {
            var (from, fork) = copies.Key!.Value;
            var each = copies.Select(i => (Node: i, Place: Tagging.CopyAt(network.Nodes[i]))).Select(copy =>
                (IsThere: copy.Place > 0, Chance: At(own, copy.Node, copy.Place, left, rates, fork.Critical, from))).ToArray();

            // The mean stands in for the latest few.
            var count = Expr.Sum(each.Select(copy => copy.IsThere));
            chance = Expr.Max(chance, fork.Critical == 1
                ? Largest(each.Select(copy => Expr.If(copy.IsThere, copy.Chance, Hopeless)))
                : Expr.If(count > 0, fork.Critical * Expr.Sum(each.Select(copy => Expr.If(copy.IsThere, copy.Chance, 0))) / count, Hopeless));
        }

        return chance;
    }

    /// <param name="late">How many copies must all be late.</param>
    /// <param name="after">The node whose outlet the customer takes next.</param>
    private Expr At(DelayDecay own, int i, Expr place, Expr left, double[] rates, int late, int after)
    {
        int[] later = network.Watch!.At is null ? [.. ways.Next(after, own.Class)] : [];
        bool[] ahead = ways.Reached(later, j => ways.Next(j, own.Class).Concat(ways.CopiesOf(j, own.Class)));
        foreach (int copy in after == i && network.Watch.At is null ? ways.CopiesOf(i, own.Class) : [])
            ahead[copy] = true;
        double mean = network.Nodes[i].ByClass[own.Class].Service!.Mean, slowest = own.Slowest / late;
        double leaving = Leaving(own, i, tagging.Longest);
        var light = Least(
            from rate in rates.Select(factor => factor * slowest)
            let bound = Bound(own, i, place, rate, ahead, after)
            where bound is not null
            select bound - (Round(rate + leaving) * left));
        var heavy = own.Visited.Where(j => j == i || ahead[j])
            .SelectMany(j => LongService(own, j, left - (network.Nodes[i].HasQueue ? Round(mean / network.Nodes[i].Servers) * Expr.Max(place - 2, 0) : 0)));
        var chance = Largest(heavy.Prepend(light));
        return tagging.CountsOnlyWaiting && !ahead.Contains(true) ? Expr.If(place > 1, chance, Hopeless) : chance;
    }

    // ln E exp(rate × the delay to come), by the likeliest of the nodes at which the customer may be held up.
    private Expr? Bound(DelayDecay own, int i, Expr place, double rate, bool[] ahead, int after)
    {
        var (node, local) = (network.Nodes[i], decay.Nodes[i]);
        double drain = local.DrainFor(own.Class, rate);
        double rest = own.Own(i, rate) + (after == i ? own.Rest(i, rate) : ways.Next(after, own.Class).Sum(next => own.Own(next, rate) + own.Rest(next, rate)));
        if (!(rest + local.Worth(drain) < NodeDecay.MostWorth * (1 + own.Visited.Length)))
            return null;
        double each = node.Discipline == Discipline.FirstCome ? local.Worth(drain) : local.Worth(own.Class, drain);
        var here = node.HasQueue ? ServiceDecay.Add(0, each, place - 1) : 0;
        var overtaking = node.ServedClasses.Where(c => local.Overtakes(c, own.Class) && node.Servers != ServiceNode.Unlimited)
            .Aggregate((Expr)0, (sum, c) => ServiceDecay.Add(sum, local.Worth(c, drain), network.Variables.Of(node, c)));
        here += decay.Servers(i, drain) + node.Discipline switch
        {
            Discipline.Priority => Expr.If(place > 1, overtaking, 0),

            // A walk that must stay above zero is worth its height, besides its tilt.
            Discipline.ProcessorSharing => overtaking - Round(each * node.Servers) + Expr.Log(Expr.Max(node.Customers, 1)),
            _ => overtaking,
        };
        var further = own.Bottlenecks.Where(b => ahead[b.Bottleneck.Nodes[0]] && b.Rate < Faster * own.Slowest)
            .OrderBy(b => b.Rate).Take(MostAhead).Select(b => Further(own, i, place, b.Bottleneck, rate, ahead));
        return Largest(further.OfType<Expr>().Prepend(here)) + Round(rest);
    }

    // Those who are before the customer, in its line or further on, and will be at a bottleneck before it.
    private Expr? Further(DelayDecay own, int i, Expr place, Bottleneck bottleneck, double rate, bool[] ahead)
    {
        double Drain(int j) => decay.Nodes[j].DrainFor(own.Class, rate / bottleneck.Late);
        double[][] weights = decay.Weights(bottleneck, Drain, isCapped: false);
        if (!weights.All(row => row.Max() < NodeDecay.MostWorth))
            return null;
        var before = ahead[i] ? 0 : ServiceDecay.Add(0, weights[i][own.Class], place - 1);
        foreach (var (j, node) in network.Nodes.Index().Where(j => ahead[j.Index]))
            before = node.ServedClasses.Aggregate(before, (sum, c) => ServiceDecay.Add(sum, weights[j][c], network.Variables.Of(node, c)));
        return bottleneck.Nodes.Aggregate(before, (sum, j) => sum + decay.Servers(j, Drain(j)) - Round(
            network.Nodes[j].HasQueue ? weights[j][own.Class] * (network.Nodes[j].Servers - 1) : 0));
    }

    // The rate at which a customer who stays long is apt to give up, or under processor sharing to finish all the same.
    private double Leaving(DelayDecay own, int i, double time)
    {
        var (node, treatment) = (network.Nodes[i], network.Nodes[i].ByClass[own.Class]);
        if (node.Discipline != Discipline.ProcessorSharing || node.Servers == ServiceNode.Unlimited)
            return node.HasPatience ? 1 / treatment.Patience?.Mean ?? 0 : 0;

        // The others then number about the cube root of the services that fit into the time.
        double rate = node.Servers / treatment.Service!.Mean;
        return treatment.Service.IsHeavyTailed ? 0 : rate / (node.Servers + (1.7 * Math.Cbrt(rate * time)));
    }

    // The chance that the oldest service at a node, which may be the customer's own, lasts for the time that is lacking.
    private IEnumerable<Expr> LongService(DelayDecay own, int i, Expr left)
    {
        var node = network.Nodes[i];
        double speed = node.Discipline == Discipline.ProcessorSharing && node.Servers == 1
            ? Math.Max(0.05, 1 - decay.Traffic.Load(i))
            : 1;
        return node.ServedClasses.Where(c => node is { HasQueue: true, Servers: 1 } || (c == own.Class && !tagging.CountsOnlyWaiting))
            .Select(c => node.ByClass[c].Service!).Where(law => law.IsHeavyTailed).Distinct()
            .Select(law => law.HazardFormula(node.Age) - law.HazardFormula(node.Age + (Round(speed) * Expr.Max(left, 0))));
    }
}
