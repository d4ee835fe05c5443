using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Models.Services;

/// <summary>
/// Compiles a service network to the Markov form, where counts are its whole state. Each transition begins with a clock, and
/// branches as its customer is passed from part to part.
/// </summary>
internal sealed class ServiceChain(ServiceNetwork network)
{
    /// <summary>Delays are timed in the model's own unit, which must then suit a float.</summary>
    private const double LongestMean = 1e20;

    private readonly Topology ways = network.Topology;
    private readonly ChainTag? tag = network.Watch?.Tagging is null ? null : new(network);
    private readonly List<Transition> transitions = [];
    private readonly List<ArrivalStream> streams = [];

    private ImmutableArray<ServiceNode> Nodes => network.Nodes;

    public static bool Exists(ServiceNetwork network)
    {
        var (nodes, ways, isTagged) = (network.Nodes, network.Topology, network.Watch?.Tagging is not null);
        return network.Classes.IsEmpty
            && network.Laws.All(law => law.IsMemoryless && law.Mean is > 1 / LongestMean and < LongestMean)
            && network.Sources.All(stream => stream.Source.Batch == 1 || (nodes[stream.Node].Serves && !isTagged))
            && !(isTagged && (network.LosesWatched || nodes.Any(node => node.Blocks || node.Breakdowns is not null)))
            && nodes.Select(node => node.Outlet).OfType<Fork>().DistinctBy(fork => fork.Critical).Count() <= 1
            && ways.All.All(i => Suits(i, nodes[i].Outlet));

        // Counts do not tell copies apart, nor who was blocked first, nor whether an interrupted customer may still give up.
        bool Suits(int i, Outlet outlet) =>
            (outlet is not ShortestQueue balancer || balancer.Choices == balancer.To.Length)
            && (outlet is not Fork fork || (fork.Then is null && fork.To.All(to => IsLeaf(nodes[ways[to]]))))
            && !(nodes[i].HasPatience && nodes[i].Breakdowns is not null)
            && ways.Blockers(i).Count() <= 1 && !ways.Reached(ways.Blockers(i), ways.Blockers)[i]
            && (!nodes[i].Blocks || ways.All.Count(from => ways.Blockers(from).Contains(i)) <= 1);

        bool IsLeaf(ServiceNode node) =>
            node.Outlet is Routing { Routes.IsEmpty: true } && !node.Blocks && (network.Watch is null || !node.MayLose);
    }

    public static MarkovModel Of(ServiceNetwork network)
    {
        var chain = new ServiceChain(network);
        foreach (var (node, _, source) in network.Sources)
            chain.AddSource(node, source);
        foreach (int node in chain.ways.All.Where(i => network.Nodes[i].Serves))
            chain.AddNode(node);
        if (network.Watch?.Tagging is { TickRate: > 0 and var ticks })
            chain.Add([new ChainStep("tag.tick", ticks) { IsBookkeeping = true }.When(network.Variables.IsDelayed())]);
        return new([.. network.Variables.All()], [.. chain.transitions.OrderBy(t => t.IsBookkeeping)])
        {
            Arrivals = [.. chain.streams],
            NeverStops = network.Sources.Any(stream => stream.Source is Renewal)
                && network.Nodes.All(node => node.Capacity is null),
        };
    }

    private static double RateOf(Law law) => 1 / law.Mean;

    private void AddSource(int node, Source source)
    {
        var (name, mode) = (Nodes[node].Name, network.Variables.Mode(Nodes[node], 0));
        var rate = source is Modulated modulated ? ByMode(modulated.Rates) : RateOf(((Renewal)source).Gaps);
        var arrival = new ChainStep($"{name}.arrivals", rate);
        if (network.Watch is { At: null })
            Count(Watch.Counted, arrival, source.Batch);
        var steps = network.Watch is { At: null } && tag is not null ? tag.Offer(arrival) : [arrival];
        Add(steps.SelectMany(step => Receive(step, node, origin: null, source.Batch)));
        foreach (var (from, row) in (source as Modulated)?.Switching.Index() ?? [])
        {
            Add(row.Index().Where(to => to.Index != from && to.Item > 0)
                .Select(to => new ChainStep($"{name}.switching", to.Item).When(mode.Is(from)).Set(mode, to.Index)));
        }

        Expr ByMode(ImmutableArray<double> rates) =>
            rates.Index().Skip(1).Aggregate((Expr)rates[0], (rest, rate) => Expr.If(mode.Is(rate.Index), rate.Item, rest));
    }

    private void AddNode(int i)
    {
        var node = Nodes[i];
        Expr blocked = ways.Blockers(i).Any() ? node.Blocked : 0, present = node.Customers - blocked;
        Expr up = node.Breakdowns is null ? (Expr)node.Servers : node.Servers - node.Down;
        var busy = node.Servers == ServiceNode.Unlimited ? present
            : Expr.Min(present, node.HasQueue && blocked is Variable ? Expr.Max(up - blocked, 0) : up);
        var service = new ChainStep($"{node.Name}.service", RateOf(node.ByClass[0].Service!));
        foreach (var served in tag?.Serve(service, i, busy) ?? [service.Times(busy).When(busy > 0)])
            Add(Pass(served.Add(node.Customers, -1), node, origin: i).SelectMany(step => Unblock(step, i)));
        if (node.HasPatience)
        {
            var givesUp = new ChainStep($"{node.Name}.patience", RateOf(node.ByClass[0].Patience!))
                .Times(present - busy).When(present > busy);
            CountLoss(givesUp, node, 1);
            Add(Unblock(givesUp.Add(node.Customers, -1), i));
        }

        if (node.Breakdowns is not var (failure, repair))
            return;
        Add([new ChainStep($"{node.Name}.failure", RateOf(failure)).Times(up).When(up > 0).Add(node.Down, 1)]);
        Add([new ChainStep($"{node.Name}.repair", RateOf(repair)).Times(node.Down).When(node.Down > 0).Add(node.Down, -1)]);
    }

    /// <param name="origin">The node whose server the customer would go on holding if it were blocked.</param>
    private IEnumerable<ChainStep> Pass(ChainStep step, ServiceNode node, int? origin)
    {
        switch (node.Outlet)
        {
            case RoundRobin { To: var to }:
                var turn = step[node.Turn];
                var turned = step.Set(node.Turn, Expr.If(turn < to.Length - 1, turn + 1, 0));
                return ChainStep.Merge(
                    turned,
                    [.. to.Index().Select(next =>
                        (turn.Is(next.Index), Receive(turned.When(turn.Is(next.Index)), ways[next.Item], origin)))]);
            case ShortestQueue { To: var to }:
                Expr[] lengths = [.. to.Select(name => step[Nodes[ways[name]].Customers])];
                Expr least = lengths.Aggregate(Expr.Min), ties = Expr.Sum(lengths.Select(length => length.Is(least)));
                return to.Zip(lengths).SelectMany(
                    next => Receive(step.When(next.Second.Is(least)).Times(1 / Expr.Max(ties, 1)), ways[next.First], origin));
            case Fork { To: var to }:
                IEnumerable<ChainStep> forked = [ChainTag.Fork(step)];
                return to.Aggregate(forked, (steps, name) => steps.SelectMany(one => Receive(one, ways[name], null)));
            default:
                var onward = node.Outlet.Onward.SelectMany(way => Receive(step.Times(way.Probability), ways[way.To], origin));
                return node.Outlet.Leaves > 0 ? onward.Append((tag?.Exit(step) ?? step).Times(node.Outlet.Leaves)) : onward;
        }
    }

    private List<ChainStep> Receive(ChainStep step, int i, int? origin, int batch = 1)
    {
        var node = Nodes[i];
        var found = step[node.Customers];
        for (int earlier = 0; earlier < batch; earlier++)
            streams.Add(
                new(node.Name, step.GuardedRate, (earlier == 0 ? step : step.Set(node.Customers, Held(earlier))).Updates));
        if (network.Watch?.At == node.Name)
            Count(Watch.Counted, step, tag is null ? batch : Held(1) - found);
        if (!node.Serves)
            return [.. Pass(step, node, origin)];
        if (node is { Blocks: true, Capacity: { } room } && origin is { } from && from != i)
        {
            var stays = step.When(found >= room).Add(Nodes[from].Customers, 1).Add(Nodes[from].Blocked, 1);
            return [stays with { IsBlocked = true }, step.When(found < room).Add(node.Customers, 1)];
        }

        if (node.Capacity is { } capacity)
            CountLoss(step, node, Expr.Max(found + batch - capacity, 0));
        return [.. (tag?.Enter(step, i, found) ?? [step]).Select(entering => entering.Set(node.Customers, Held(batch)))];

        Expr Held(int more) => node.Capacity is { } most ? Expr.Min(found + more, most) : found + more;
    }

    // A place that has come free goes to a blocked customer, which frees one at the node before.
    private IEnumerable<ChainStep> Unblock(ChainStep step, int i)
    {
        if (step.IsBlocked || !Nodes[i].Blocks || ways.All.Where(j => ways.Blockers(j).Contains(i)).ToArray() is not [int from])
            return [step];
        var moves = (step[Nodes[from].Blocked] > 0) & (step[Nodes[i].Customers] < Nodes[i].Capacity!.Value);
        var moved = step.When(moves).Add(Nodes[from].Blocked, -1).Add(Nodes[from].Customers, -1).Add(Nodes[i].Customers, 1);
        return [step.When(!moves), .. Unblock(moved, from)];
    }

    private void CountLoss(ChainStep step, ServiceNode node, Expr customers)
    {
        if (network.Watch is { Tagging: null } watch && (watch.At ?? node.Name) == node.Name)
            Count(Watch.Lost, step, customers);
    }

    private void Count(string what, ChainStep step, Expr customers) => streams.Add(new(what, step.GuardedRate * customers, []));

    private void Add(IEnumerable<ChainStep> steps) => transitions.AddRange(steps.Where(step => step.Guard != Expr.False)
        .Select(step => new Transition(step.Name, step.Guard, step.Rate, step.Updates) { IsBookkeeping = step.IsBookkeeping }));
}
