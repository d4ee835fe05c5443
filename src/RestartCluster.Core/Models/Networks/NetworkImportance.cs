using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Networks;

/// <summary>Importance functions for long queues: for compound events, services that are under way and heavy tails.</summary>
internal sealed class NetworkImportance(Network network, Expr @event)
{
    private const double LeastCost = 0.05, LeastVariability = 0.1, Negligible = 0.005;

    /// <summary>The work of finding decay rates grows with the cube of this.</summary>
    private const int MostNodes = 40;

    private readonly Traffic traffic = Traffic.Of(network);
    private readonly bool isMarkov = NetworkChain.Exists(network);
    private readonly QueueDecay? decay = network.Nodes.Length <= MostNodes
        && network.Nodes.Any(node => node.Arrivals is not null)
        && !network.Laws.All(law => law.IsMemoryless) ? new(network) : null;

    public IEnumerable<Expr> Suggestions()
    {
        // Ages are seen only at events, which makes them worth less than phases.
        (Func<int, double[]> Weights, bool CountsProgress)[] variants =
            [(BestWeights, isMarkov), (JacksonWeights, isMarkov), (BestWeights, !isMarkov)];
        return variants.Select(v => LogProbability.Of(@event, unit: 1, form => LogChance(form, v.Weights, v.CountsProgress)))
            .OfType<Expr>()
            .Distinct();
    }

    /// <summary>The nodes at which one long service may be a likely way to the event.</summary>
    public IEnumerable<Node> NodesWithLongServices() => LogProbability.Parts(@event) is { } forms
        ? forms.SelectMany(form => Worth(form, BestWeights) is var (offset, worth) ? LongServices(offset, worth) : [])
            .Select(s => s.Node)
            .Distinct()
        : network.Nodes.Where(node => node.Service.IsHeavyTailed);

    private Expr LogChance(LinearForm form, Func<int, double[]> weights, bool countsProgress)
    {
        if (Worth(form, weights) is not var (offset, worth))
            return LogProbability.Linear(form, 1);

        // A customer whose service is nearly over is worth what it will be worth at its next node.
        var sum = LogProbability.Linear(offset, network.Nodes.Select((node, i) => (node.Name, worth[i])));
        foreach (var (i, node) in network.Nodes.Index().Where(_ => countsProgress))
            sum =
                LogProbability.Add(sum, worth.Select((next, j) => traffic.Routing[i, j] * next).Sum() - worth[i], Progress(node));
        return LongServices(offset, worth).Where(service => service.Node.Servers == 1).Select(service => service.LogChance(sum))
            .Aggregate(sum, Expr.Max);
    }

    // The log of the chance is about offset + Σ worth × customers. Null unless the form asks for long queues.
    private (double Offset, double[] Worth)? Worth(LinearForm form, Func<int, double[]> weights)
    {
        if (form.Weights.Any(term => term.Value < 0 || network.IndexOf(term.Key) < 0))
            return null;
        var byTarget = form.Weights.Keys.ToDictionary(name => name, name => weights(network.IndexOf(name)));
        double Own(string name) => byTarget[name][network.IndexOf(name)];
        double cost = LogProbability.UnitCost(form, Own);
        return (cost * form.Offset, [.. network.Nodes.Select((_, i) =>
            form.Weights.Select(term => cost * term.Value * byTarget[term.Key][i] / Own(term.Key)).DefaultIfEmpty().Max())]);
    }

    // Decay rates overrate the nodes of a mesh, whose customers come round too late to help; Jackson's coefficients
    // overrate a bottleneck whose services vary little.
    private double[] BestWeights(int target) => decay?.Weights(target) is { } weights && weights[target] > 0
        ? [.. Jackson.Coefficients(traffic, target).Zip(weights, (share, weight) => Math.Min(share * weights[target], weight))]
        : JacksonWeights(target);

    // The target weighs -ln ρ, with the heavy-traffic allowance for the variability of arrivals and service. Eq. 4 treats all
    // distant nodes alike, but a customer is worth no more than its chance of getting there.
    private double[] JacksonWeights(int target)
    {
        var node = network.Nodes[target];
        double load = traffic.Loads[target], variability = ((node.Arrivals?.Variability ?? 1) + node.Service.Variability) / 2;
        double cost = load > 0 ? Math.Max(LeastCost, -Ieee.Log(load) / Math.Max(LeastVariability, variability)) : 1;
        return [.. Jackson.Coefficients(traffic, target)
            .Zip(traffic.ChancesOfVisiting(target), (share, chance) => Math.Min(cost * share, Worth(chance)))
            .Select(weight => weight < Negligible * cost ? 0 : weight)];

        double Worth(double chance) => cost + Ieee.Log(chance + ((1 - chance) * Ieee.Exp(-cost)));
    }

    private IEnumerable<LongService> LongServices(double offset, double[] worth) => network.Nodes
        .Select((node, i) => new LongService(node, traffic.Inflows[i], worth[i]))
        .Where(service => service.Competes(-offset));

    // The share of a mean service that is no longer to come, where age tells of it.
    private Expr Progress(Node node)
    {
        var (variability, mean) = (node.Service.Variability, node.Service.Mean);
        if (node.Servers > 1 || node.Service.IsMemoryless || node.Service.IsHeavyTailed || variability >= 1)
            return 0;
        return isMarkov
            ? new Variable($"{node.Name}.phase") / node.Service.Phases!.Value.Length
            : LogProbability.Round((1 - variability) / (1 + variability) / mean) * Expr.Min(node.Age, LogProbability.Round(mean));
    }
}
