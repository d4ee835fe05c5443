using RestartCluster.Core.Expressions;
using static RestartCluster.Core.Models.LogProbability;

namespace RestartCluster.Core.Models.Services.Decay;

/// <summary>For one class, ln of the chance of a long delay as formulas of the state: the parts of its importance.</summary>
internal sealed class DelayChances(ServiceNetwork network, DelayDecay own)
{
    public const double Hopeless = -1000;

    /// <summary>A bottleneck further along the way is ignored if its tail falls so many times faster than the slowest.</summary>
    private const double Faster = 1.6;

    private const int MostAhead = 4;

    private readonly Tagging tagging = network.Watch!.Tagging!;
    private readonly ServiceDecay decay = network.Decay;
    private readonly Topology ways = network.Topology;
    private readonly bool isWholeWay = network.Watch.At is null;

    public static Expr Largest(IEnumerable<Expr> values) => values.Distinct().DefaultIfEmpty(Hopeless).Aggregate(Expr.Max);

    /// <summary>For the customers who have yet to arrive, by each way in which they may be held up.</summary>
    /// <param name="rates">As multiples of each way's own.</param>
    public IEnumerable<Expr> ToCome(double time, double[] rates)
    {
        Expr[] queues = [.. own.Bottlenecks.Where(way => way.Rate > 0).Select(way => Least(
            from rate in rates.Select(factor => factor * way.Rate)
            let sum = decay.Sum(way.Bottleneck, i => Math.Min(Drain(way.Bottleneck, i, rate), decay.Nodes[i].Steepest(own.Class)))
            select sum + Round(own.Whole(rate) - ((rate + Leaving(way.Bottleneck.Nodes[0])) * time))))];
        return queues.DefaultIfEmpty(Round(-own.Slowest * time)).Concat(own.Visited.SelectMany(i => LongService(i, time)));
    }

    /// <param name="left">The time by which its delay must still grow.</param>
    public Expr OfTagged(Expr left, double[] rates)
    {
        Expr chance = Hopeless;
        var alike = own.Visited.Where(i => !isWholeWay || ways.Visits(i, own.Class))
            .GroupBy(i => At(new(i, Tagging.Place, After: i), left, rates, late: 1));
        foreach (var same in alike)
            chance = Expr.If(IsAt([.. same]), same.Key, chance);
        foreach (var copies in own.Visited.GroupBy(own.ForkOf).Where(same => same.Key is not null))
        {
            var (from, fork) = copies.Key!.Value;
            var each = copies.Select(i => new Position(i, Tagging.CopyAt(network.Nodes[i]), from))
                .Select(copy => (IsThere: copy.Place > 0, Chance: At(copy, left, rates, fork.Critical))).ToArray();

            // The mean stands in for the latest few.
            var count = Expr.Sum(each.Select(copy => copy.IsThere));
            var sum = Expr.Sum(each.Select(c => Expr.If(c.IsThere, c.Chance, 0)));
            chance = Expr.Max(chance, fork.Critical == 1
                ? Largest(each.Select(copy => Expr.If(copy.IsThere, copy.Chance, Hopeless)))
                : Expr.If(count > 0, fork.Critical * sum / count, Hopeless));
        }

        return chance;
    }

    private static Expr Least(IEnumerable<Expr> values) => values.DefaultIfEmpty(Hopeless).Aggregate(Expr.Min);

    private static Expr IsAt(int[] nodes) => nodes is [var first, _, .., var last] && last - first == nodes.Length - 1
        ? (Tagging.Node > first) & (Tagging.Node <= last + 1)
        : Expr.Any(nodes.Select(i => Tagging.Node.Is(i + 1)));

    private double Drain(Bottleneck bottleneck, int i, double rate) => decay.Nodes[i].DrainFor(own.Class, rate / bottleneck.Late);

    /// <param name="late">How many copies must all be late.</param>
    private Expr At(Position at, Expr left, double[] rates, int late)
    {
        var (node, next) = (network.Nodes[at.Node], ways.Next(at.After, own.Class));
        bool[] ahead = !isWholeWay ? new bool[network.Nodes.Length]
            : at.After == at.Node ? ways.After(at.Node, own.Class)
            : ways.Reached(next, i => ways.Next(i, own.Class).Concat(ways.CopiesOf(i, own.Class)));
        var light = Least(
            from rate in rates.Select(factor => factor * own.Slowest / late)
            let bound = Bound(at, rate, ahead)
            where bound is not null
            select bound + Thinning(at, rate, left) - (Round(rate + Leaving(at.Node)) * left));
        light = network.LosesWatched ? Expr.Min(light, 0) : light;
        var usual = node.HasQueue ? Round(node.ByClass[own.Class].Service!.Mean / node.Servers) * Expr.Max(at.Place - 2, 0) : 0;
        var heavy = own.Visited.Where(i => i == at.Node || ahead[i]).SelectMany(i => LongService(i, left - usual));
        var chance = Largest(heavy.Prepend(light));
        var whenServed = network.LosesWatched ? Expr.If(left > 0, Hopeless, 0) : Hopeless;
        return tagging.CountsOnlyWaiting && !ahead.Contains(true) ? Expr.If(at.Place > 1, chance, whenServed) : chance;
    }

    // ln E exp(rate × the delay to come), by the likeliest node at which the customer may be held up. Null if it is infinite.
    private Expr? Bound(Position at, double rate, bool[] ahead)
    {
        double drain = decay.Nodes[at.Node].DrainFor(own.Class, rate);
        double rest = at.After == at.Node
            ? own.From(at.Node, rate)
            : own.Own(at.Node, rate) + ways.Next(at.After, own.Class).Sum(next => own.From(next, rate));
        if (!(rest + decay.Nodes[at.Node].Worth(drain, own.Class) < NodeDecay.MostWorth * (1 + own.Visited.Length)))
            return null;
        var further = own.Bottlenecks.Where(way => ahead[way.Bottleneck.Nodes[0]] && way.Rate < Faster * own.Slowest)
            .OrderBy(way => way.Rate).Take(MostAhead).Select(way => Further(at, way.Bottleneck, rate, ahead));
        return Largest(further.OfType<Expr>().Prepend(Here(at, drain))) + Round(rest) + Served(at, rate);
    }

    // What the service that the customer has had so far takes from that to come.
    private Expr Served(Position at, double rate)
    {
        var node = network.Nodes[at.Node];
        return at.After == at.Node && network.Variables.TimesTaggedService(node)
            ? decay.Of(node.ByClass[own.Class].Service!).ByAge(Tagging.Served, rate)
            : 0;
    }

    // Those in line give up at a rate g, so with a time t to go each is worth w(t) = ln(1 + (exp(w(0)) - 1) exp(-g t)), and
    // servers of total speed s drain s (w(0) - w(t)) / g. This is what that adds to a constant worth and drain.
    private Expr Thinning(Position at, double rate, Expr left)
    {
        var (node, local) = (network.Nodes[at.Node], decay.Nodes[at.Node]);
        if (!node.HasQueue || node.ByClass[own.Class] is not { Patience: { } patience, Service: { } service }
            || node.ServedClasses.Any(c => local.Overtakes(c, own.Class)))
            return 0;
        double whole = Math.Min(local.OfService(own.Class, rate), NodeDecay.MostWorth);
        double givingUp = Math.Max(patience.Hazard(tagging.Longest), 0.01) / tagging.Longest;
        var worth = Expr.Log(1 + (Round(Ieee.Exp(whole) - 1) * Expr.Exp(Round(-givingUp) * Expr.Max(left, 0))));
        double services = node.Servers / service.Mean / givingUp, drain = node.Servers / service.Mean * (1 - Ieee.Exp(-whole));
        var more = ((at.Place - 1) * (worth - Round(local.Worth(own.Class, rate))))
            + (Round(services) * (worth - Round(whole))) + (Round(drain) * left);
        return double.IsFinite(givingUp) ? Expr.If(at.Place > 1, more, 0) : 0;
    }

    // Those who are served before the customer at its own node.
    private Expr Here(Position at, double drain)
    {
        var (node, local) = (network.Nodes[at.Node], decay.Nodes[at.Node]);
        var overtaking =
            Weighted(node.ServedClasses.Where(c => local.Overtakes(c, own.Class)), c => network.Variables.Of(node, c));
        var inLine = ServiceDecay.Add(0, local.Worth(own.Class, drain), at.Place - 1);
        return decay.Servers(at.Node, drain) + (node.Servers == ServiceNode.Unlimited ? 0 : node.Discipline switch
        {
            Discipline.Priority => inLine + Expr.If(at.Place > 1, overtaking, 0),
            Discipline.Preemptive => inLine + overtaking,

            // A walk that must stay above zero is worth its height, besides its tilt.
            Discipline.ProcessorSharing =>
                overtaking - Round(node.Servers * local.Worth(own.Class, drain)) + Expr.Log(Expr.Max(node.Customers, 1)),
            _ when node.ServedClasses.Count() == 1 => inLine,
            _ when at.After != at.Node => ServiceDecay.Add(0, local.Worth(drain), at.Place - 1),
            _ => Weighted(node.ServedClasses, network.Variables.Ahead)
                - Expr.If(at.Place > 1, Round((node.Servers - 1) * local.Worth(drain)), 0),
        });

        Expr Weighted(IEnumerable<int> classes, Func<int, Expr> count) =>
            classes.Aggregate((Expr)0, (sum, c) => ServiceDecay.Add(sum, local.Worth(c, drain), count(c)));
    }

    // Those who are before the customer, in its line or further on, and will be at a bottleneck before it.
    private Expr? Further(Position at, Bottleneck bottleneck, double rate, bool[] ahead)
    {
        double[][] weights = decay.Weights(bottleneck, i => Drain(bottleneck, i, rate), isCapped: false);
        if (!weights.All(row => row.Max() < NodeDecay.MostWorth))
            return null;
        var sum = ahead[at.Node] ? 0 : ServiceDecay.Add(0, weights[at.Node][own.Class], at.Place - 1);
        foreach (var (i, node) in network.Nodes.Index().Where(any => ahead[any.Index]))
        {
            foreach (int c in node.ServedClasses)
                sum = ServiceDecay.Add(sum, weights[i][c], network.Variables.Of(node, c));
        }

        return bottleneck.Nodes.Aggregate(sum, (terms, i) => terms + decay.Queueing(bottleneck, i, Drain(bottleneck, i, rate)));
    }

    // The rate at which a customer who stays long is apt to give up, or under processor sharing to finish all the same.
    private double Leaving(int i)
    {
        var (node, treatment) = (network.Nodes[i], network.Nodes[i].ByClass[own.Class]);
        if (node.Discipline != Discipline.ProcessorSharing || node.Servers == ServiceNode.Unlimited)
            return node.HasPatience ? 1 / treatment.Patience?.Mean ?? 0 : 0;

        // The others then number about the cube root of the services that fit into the time.
        double rate = node.Servers / treatment.Service!.Mean;
        return treatment.Service.IsHeavyTailed ? 0 : rate / (node.Servers + (1.7 * Ieee.Pow(rate * tagging.Longest, 1.0 / 3)));
    }

    // The chance that the oldest service at a node, which may be the customer's own, lasts for the time that is lacking.
    private IEnumerable<Expr> LongService(int i, Expr left)
    {
        var node = network.Nodes[i];
        bool isShared = node is { Discipline: Discipline.ProcessorSharing, Servers: 1 };
        double speed = isShared ? Math.Max(0.05, 1 - decay.Traffic.Load(i)) : 1;
        return node.ServedClasses
            .Where(c => node is { HasQueue: true, Servers: 1 } || (c == own.Class && !tagging.CountsOnlyWaiting))
            .Select(c => node.ByClass[c].Service!).Where(law => law.IsHeavyTailed).Distinct()
            .Select(law => law.HazardFormula(node.Age) - law.HazardFormula(node.Age + (Round(speed) * Expr.Max(left, 0))));
    }

    /// <summary>Where the tagged customer or one of its copies is.</summary>
    /// <param name="After">The node whose outlet it takes next: for a copy, the fork.</param>
    private sealed record Position(int Node, Expr Place, int After);
}
