using MathNet.Numerics.Interpolation;
using MathNet.Numerics.RootFinding;
using RestartCluster.Core.Models.Laws;

namespace RestartCluster.Core.Models.Networks;

/// <summary>
/// What the Jackson function is for exponential laws, for any: weights θ such that exp(Σ θ × customers) keeps its mean while
/// the target is busy. A customer elsewhere is worth what it may become at its next node, but no more than the rate at
/// which its own node's tail decays. On a Jackson tandem this gives eqs. 5 to 7 of the 2009 paper.
/// </summary>
internal sealed class QueueDecay
{
    private const double Slowest = 2e-3, Fastest = 12;
    private const int MostSweeps = 200;

    private readonly Station[] stations;
    private readonly double[] ownDecays;

    public QueueDecay(Network network)
    {
        var growths = network.Laws.Distinct().ToDictionary(law => law, CountGrowth.Of);
        stations = [.. network.Nodes.Select(node => new Station(
            node.Arrivals is null ? null : growths[node.Arrivals],
            growths[node.Service],
            node.Servers,
            [.. node.Routes.Select(route => (network.IndexOf(route.To), route.Probability))]))];

        // Each node's decay depends on those before it.
        ownDecays = [.. stations.Select(_ => Fastest)];
        for (int pass = 0; pass < 2; pass++)
            ownDecays = [.. stations.Select((_, node) => Weights(node)[node])];
    }

    /// <summary>θ for each node; all zero if a long queue at the target is not rare.</summary>
    public double[] Weights(int target)
    {
        double Growth(double decay) => GrowthRate(target, Spread(target, decay));
        bool isRare = Growth(Slowest) < 0;
        return Spread(
            target, !isRare ? 0 : Brent.TryFindRoot(Growth, Slowest, Fastest, 1e-6, 100, out double root) ? root : Fastest);
    }

    private double[] Spread(int target, double decay)
    {
        var weights = new double[stations.Length];
        weights[target] = decay;
        double change = 1;
        for (int sweep = 0; sweep < MostSweeps && change > 1e-9; sweep++)
        {
            change = 0;
            for (int node = stations.Length - 1; node >= 0; node--)
            {
                double weight = node == target ? decay : Math.Min(ownDecays[node], stations[node].Onward(weights));
                (change, weights[node]) = (change + weight - weights[node], weight);
            }
        }

        return weights;
    }

    private double GrowthRate(int target, double[] weights) => stations.Select((station, node) =>
    {
        double served = station.Onward(weights) - weights[node];
        return (station.Arrivals?.Interpolate(weights[node]) ?? 0)
            + (node == target || served > 0 ? station.Servers * station.Service.Interpolate(served) : 0);
    }).Sum();

    private sealed record Station(
        IInterpolation? Arrivals, IInterpolation Service, int Servers, (int To, double Probability)[] Routes)
    {
        // The weight of a customer who has just been served.
        public double Onward(double[] weights) =>
            Ieee.Log(1 + Routes.Sum(route => route.Probability * (Ieee.Exp(weights[route.To]) - 1)));
    }
}
