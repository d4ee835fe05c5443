using RestartCluster.Core.Expressions;

namespace RestartCluster.Core.Models.Networks;

/// <summary>
/// The way to a long queue that a heavy tail opens: a service lasts very long, and customers pile up behind it, perhaps at
/// some multiple of their usual rate. It begins with an old service and a short queue, which splitting by length never favours.
/// </summary>
/// <param name="Inflow">The node's rate of arrivals.</param>
/// <param name="Worth">What each of its customers adds to the log of the chance of the usual way.</param>
internal sealed record LongService(Node Node, double Inflow, double Worth)
{
    /// <summary>The hazard up to which a service is of ordinary length.</summary>
    private const double TailBegins = 3;

    private static readonly double[] Surges = [1, 1.5, 2.5, 5];

    /// <summary>Whether this way may matter beside the usual one, whose chance is only roughly exp(-cost).</summary>
    public bool Competes(double cost)
    {
        if (!Node.Service.IsHeavyTailed || Inflow <= 0 || Worth <= 0 || cost <= 0)
            return false;

        // With several servers, enough of them must be held up for the others to fall behind.
        double customers = cost / Worth, mean = Node.Service.Mean;
        return Surges.Any(surge => Enumerable.Range(1, Math.Min(Node.Servers, Node.Capacity ?? int.MaxValue)).Any(held =>
            (surge * Inflow) - ((Node.Servers - held) / mean) is > 0 and var growth
            && customers / growth is var time
            && (Node.Servers == 1 || Node.Service.Hazard(time) > TailBegins)
            && (held * Node.Service.Hazard(time)) + (time * Inflow * surge * SurgeCost(surge)) < (1.3 * cost) + 5));
    }

    /// <summary>The log of the chance that the present service makes up for what the usual way still lacks.</summary>
    public Expr LogChance(Expr usual)
    {
        var customers = Expr.Max(-usual, 0) / LogProbability.Round(Worth);
        var costs =
            Surges.Select(surge => Node.Service.HazardFormula(Node.Age + (customers / LogProbability.Round(surge * Inflow)))
            + (LogProbability.Round(SurgeCost(surge)) * customers));
        return Node.Service.HazardFormula(Node.Age) - costs.Aggregate(Expr.Min);
    }

    // For each arrival, -ln of the chance that a Poisson stream runs so many times too fast.
    private static double SurgeCost(double surge) => Ieee.Log(surge) - 1 + (1 / surge);
}
