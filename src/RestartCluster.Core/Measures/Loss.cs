using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Models.Services;

namespace RestartCluster.Core.Measures;

/// <summary>The share of the arrivals that find a node full or give up. Its event is that a loss can happen.</summary>
internal sealed record Loss(string? At = null, string? Class = null) : ServiceMeasure(Expr.False, At, Class)
{
    public override string Symbol => $"P(loss{Scope})";

    public override string Words =>
        $"the long-run share of the {(At is null ? "outside arrivals" : "arrivals")}{Scope} that are lost";

    public override Observation Observe(PathCut cut) => base.Observe(cut) with { DrawsTimes = false };

    public override (Model Model, Measure Measure) Apply(Model model)
    {
        var network = Watched(model);
        var losing = network.Topology.All.Where(i => (At ?? network.Nodes[i].Name) == network.Nodes[i].Name);
        var mayLose = Expr.Any(losing.Select(i => MayLose(network, i)));

        // More methods suit a plain network, whose losses at a node are the arrivals that find it full.
        return model is Network plain && (At ?? OnlyLosingEntrance(plain)) is { } place
            ? (model, new SteadyState(mayLose, place))
            : (network, this with { Event = mayLose });
    }

    public override PathRules Rules(Dynamics dynamics, PathCut cut, Expr isLow) => LongRun.Rules(
        dynamics, cut, isLow, [dynamics.Arrivals(Watch.Lost, Expr.True)], dynamics.Arrivals(Watch.Counted, Expr.True));

    private static string? OnlyLosingEntrance(Network plain) =>
        plain.Nodes.Where(node => node.Arrivals is not null || node.Capacity is not null).ToArray() is [var only]
        && plain.Nodes.All(node => node.Routes.All(route => route.To != only.Name)) ? only.Name : null;

    private static Expr MayLose(ServiceNetwork network, int i)
    {
        var (node, ways) = (network.Nodes[i], network.Topology);
        int[] classes = [.. ways.Classes.Where(c => network.Watch!.Covers(c) && ways.Comes(i, c))];

        // A node that blocks loses only those who have no server to stay at.
        int batch = network.Sources.Where(source => classes.Contains(source.Class) && Passes(source.Node, source.Class))
            .Select(source => source.Source.Batch).Append(node.Blocks || classes.Length == 0 ? 0 : 1).Max();
        var isFull = node.Capacity is { } room && batch > 0 ? node.Customers >= Math.Max(0, room - batch + 1) : Expr.False;
        var waits = node.Customers + (node.Breakdowns is null ? 0 : node.Down) >= node.Servers + 1.0;
        return isFull | (node.HasQueue && classes.Any(c => node.ByClass[c].Patience is not null) ? waits : Expr.False);

        bool Passes(int from, int c) =>
            ways.Reached([from], j => network.Nodes[j].Serves ? [] : ways.Next(j, c).Concat(ways.CopiesOf(j, c)))[i];
    }
}
