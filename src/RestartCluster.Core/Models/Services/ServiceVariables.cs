using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Services;

/// <summary>The variables of a service network, which its Markov form and its simulator share.</summary>
internal sealed class ServiceVariables(ServiceNetwork network)
{
    private readonly Topology ways = network.Topology;

    /// <summary>The customers of one class at a node.</summary>
    public Variable Of(ServiceNode node, int @class) =>
        network.Classes.IsEmpty ? node.Customers : new($"{node.Name}.{network.Classes[@class]}");

    /// <summary>The mode of a modulated stream, from 0.</summary>
    public Variable Mode(ServiceNode node, int @class) => new($"{Of(node, @class).Name}.mode");

    /// <summary>While the tagged customer waits among several classes, those of one who are in service or before it.</summary>
    public Variable Ahead(int @class) => new($"tag.ahead.{network.Classes[@class]}");

    public bool HasTaggedCopies(int node) => network.Watch is { Tagging: not null, At: null } && ways.GetsCopies(node);

    /// <summary>Whether <see cref="Tagging.Served"/> says more about a node than the age of its oldest service.</summary>
    public bool TimesTaggedService(ServiceNode node) => network.Watch is { Tagging.CountsOnlyWaiting: false } watch
        && (watch.At ?? node.Name) == node.Name && node.LoneService is null
        && node.ByClass.Any(treatment => treatment.Service is { IsMemoryless: false });

    /// <summary>Whether the delay of the tagged customer grows. A forked one waits while none of its copies is served.</summary>
    public Expr IsDelayed()
    {
        Expr[] places = [Tagging.Place, .. ways.All.Where(HasTaggedCopies).Select(i => Tagging.CopyAt(network.Nodes[i]))];
        return network.Watch!.Tagging!.CountsOnlyWaiting
            ? Expr.Any(places.Select(place => place > 1)) & !Expr.Any(places.Select(place => place.Is(1)))
            : Tagging.Parity > 0;
    }

    public IEnumerable<StateVariable> All() =>
        network.Nodes.Select(node => Count(node, node.Customers, node.Initial)).Concat(ways.All.SelectMany(Own))
            .Concat(OfTag().Select(variable => variable with { IsBookkeeping = true }));

    private static bool MixesClasses(ServiceNode node) =>
        node is { HasQueue: true, Discipline: Discipline.FirstCome } && node.ServedClasses.Count() > 1;

    private static StateVariable Count(ServiceNode node, Variable variable, int initial) =>
        new(variable.Name, initial, Max: !node.Serves ? 0 : node.Capacity ?? double.PositiveInfinity);

    private IEnumerable<StateVariable> Own(int i)
    {
        var node = network.Nodes[i];
        foreach (int c in network.Classes.IsEmpty ? [] : node.ServedClasses)
            yield return Count(node, Of(node, c), c == node.ServedClasses.First() ? node.Initial : 0);
        foreach (int c in ways.Classes)
        {
            if (node.ByClass[c].Arrivals is Modulated stream)
                yield return new(Mode(node, c).Name, 0, Max: stream.Rates.Length - 1);
        }

        if (node.Breakdowns is not null)
            yield return new(node.Down.Name, 0, Max: node.Servers);
        if (ways.Blockers(i).Any())
            yield return new(node.Blocked.Name, 0, Max: node.HasQueue ? node.Servers : double.PositiveInfinity);
        if (node.Outlet is RoundRobin balancer)
            yield return new(node.Turn.Name, 0, Max: balancer.To.Length - 1);
        if (HasTaggedCopies(i))
            yield return new(Tagging.CopyAt(node).Name, 0) { IsBookkeeping = true };
    }

    private IEnumerable<StateVariable> OfTag() => network.Watch?.Tagging is null ? [] :
    [
        new(Tagging.Parity.Name, 0, Max: 2),
        new(Tagging.Later.Name, 0),
        new(Tagging.Node.Name, 0, Max: network.Nodes.Length),
        new(Tagging.Place.Name, 0),
        .. network.Nodes.Where(TimesTaggedService).Take(1).Select(_ => new StateVariable(Tagging.Served.Name, 0)),
        .. network.Classes.Take(1).Select(_ => new StateVariable(Tagging.Class.Name, 0, Max: network.Classes.Length - 1)),
        .. network.Classes.Where(_ => network.Nodes.Any(MixesClasses)).Select((_, c) => new StateVariable(Ahead(c).Name, 0)),
    ];
}
