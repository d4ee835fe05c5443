using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Services;

/// <summary>The <see cref="Tagging"/> of a network's Markov form, in which no watched customer is lost.</summary>
internal sealed class ChainTag(ServiceNetwork network)
{
    private readonly Watch watch = network.Watch!;
    private readonly ServiceVariables variables = network.Variables;

    private IEnumerable<Variable> Copies =>
        network.Topology.All.Where(variables.HasTaggedCopies).Select(i => Tagging.CopyAt(network.Nodes[i]));

    /// <summary>A customer who counts either becomes the tagged one or does not.</summary>
    public ChainStep[] Offer(ChainStep step) =>
    [
        step.Times(1 - watch.Tagging!.Chance).Set(Tagging.Later, step[Tagging.Later] + Expr.Min(step[Tagging.Parity], 1)),
        Clear(step.Times(watch.Tagging.Chance)).Set(Tagging.Parity, Expr.If(Tagging.Parity.Is(1), 2, 1))
            with { MovesTag = true, IsBookkeeping = true },
    ];

    /// <param name="found">The customers who are at the node already.</param>
    public IEnumerable<ChainStep> Enter(ChainStep step, int i, Expr found)
    {
        var node = network.Nodes[i];
        var place = node.HasQueue ? Expr.Max(found - (node.Servers - 2), 1) : 1;
        ChainStep[] steps = watch.At != node.Name ? [step]
            : node.Capacity is { } room ? [step.When(found >= room), .. Offer(step.When(found < room))]
            : Offer(step);
        return steps.Select(one => !one.MovesTag ? one
            : one.IsForked && watch.At is null ? one.Set(Tagging.CopyAt(node), place)
            : one.Set(Tagging.Node, i + 1).Set(Tagging.Place, place) with { MovesTag = false });
    }

    /// <summary>The end of another customer's service, of the tagged one's, and of its copy's.</summary>
    public IEnumerable<ChainStep> Serve(ChainStep service, int i, Expr busy)
    {
        var node = network.Nodes[i];
        var isHere = watch.At is null || watch.At == node.Name ? Tagging.Node.Is(i + 1) : Expr.False;
        var copy = variables.HasTaggedCopies(i) ? Tagging.CopyAt(node) : null;
        Expr isServed = isHere & Tagging.Place.Is(1), copyIsServed = copy?.Is(1) ?? Expr.False;
        var share = node.HasQueue ? 1 : busy / Expr.Max(node.Customers, 1);
        var others = (node.HasQueue ? busy : node.Customers) - (isServed | copyIsServed).AsNumber();
        var other = service.Times(others * share).When(others > 0);
        if (node.HasQueue && isHere != Expr.False)
            other = other.Set(Tagging.Place, Tagging.Place - (isHere & (Tagging.Place > 1)).AsNumber());
        yield return copy is not null && node.HasQueue ? other.Set(copy, copy - (copy > 1).AsNumber()) : other;

        var own = service.Times(share).When(isServed);
        yield return watch.At is null ? own with { MovesTag = true } : Clear(own);
        if (copy is null)
            yield break;

        // All forks agree in this, or there would be no Markov form.
        int critical = network.Nodes.Select(any => any.Outlet).OfType<Fork>().First().Critical;
        var joins = Expr.Sum(Copies.Select(any => Expr.Min(any, 1))) <= critical;
        yield return service.Times(share).When(copyIsServed & !joins).Set(copy, 0);
        yield return Clear(service.Times(share).When(copyIsServed & joins));
    }

    public static ChainStep Fork(ChainStep step) =>
        step.MovesTag ? step.Set(Tagging.Node, 0).Set(Tagging.Place, 0) with { IsForked = true } : step;

    public ChainStep Exit(ChainStep step) => step.MovesTag ? Clear(step) : step;

    private ChainStep Clear(ChainStep step) =>
        Copies.Concat([Tagging.Parity, Tagging.Later, Tagging.Node, Tagging.Place])
            .Aggregate(step, (one, any) => one.Set(any, 0));
}
