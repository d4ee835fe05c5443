using RestartCluster.Core.Models.General;
using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.Clocks;

/// <summary>The long run of some stations if nobody waited or was lost. It only guides.</summary>
internal sealed class Throughput
{
    private const int Sweeps = 500, Bisections = 40, Rounds = 3;

    /// <summary>The tilted mean of a sum falls short of its goal by this share of its least step.</summary>
    private const double Shortfall = 0.25;

    private const double MostLogWorth = 200;

    private readonly Stations model;

    /// <summary>For a station whose individuals never leave the model, those among which they move.</summary>
    private readonly int[]?[] closed;

    public Throughput(Stations model)
    {
        var all = (this.model = model).All;
        var links =
            all.SelectMany((station, from) => station.Routes.Where(route => route.To >= 0).Select(route => (from, route.To)))
            .SelectMany(link => new[] { link, (link.To, link.from) }).ToLookup(link => link.Item1, link => link.Item2);
        int[][] next = [.. all.Select((_, i) => links[i].ToArray())];
        closed = [.. all.Select((_, i) => SiteChain.Closure(next, [i]))
            .Select(same => same.Any(j => all[j].IsSource) ? null : same)];
        double[] flows = [.. all.Select(station => station.Initial / station.Law.Mean)];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            double[] inflows = [.. all.Select((station, i) => station.IsSource ? flows[i] : 0)];
            foreach (var (from, station) in all.Index())
            {
                foreach (var (to, probability) in station.Routes.Where(route => route.To >= 0))
                    inflows[to] += flows[from] * probability;
            }
            double[] before = flows;
            flows = [.. flows.Zip(inflows, (a, b) => (a + b) / 2)];
            sweep = flows.Zip(before).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-6 * pair.First) ? Sweeps : sweep;
        }
        Flows = [.. flows.Select((flow, i) => closed[i] is not { } same || flow == 0 ? flow
            : flow * same.Sum(j => all[j].Initial) / same.Sum(j => flows[j] * all[j].Law.Mean))];
    }

    /// <summary>The individuals that start at each station in a unit of time.</summary>
    public double[] Flows { get; }

    /// <summary>
    /// ln of what an individual at each station must be worth, for each sum to have about its goal as its mean.
    /// </summary>
    /// <param name="stretch">How many times longer the stations in the sums are taken to keep an individual.</param>
    public double[] LogWorths(StationSum[] sums, double stretch)
    {
        double[] logs = new double[Flows.Length], tilts = new double[sums.Length];
        double[] loads = [.. Flows.Select(
            (flow, i) => flow * model.All[i].Law.Mean * (sums.Any(sum => sum.Weights.ContainsKey(i)) ? stretch : 1))];
        foreach (var (k, sum) in Enumerable.Repeat(sums.Index(), sums.Length > 1 ? Rounds : 1).SelectMany(all => all))
        {
            double goal = sum.Goal - (Shortfall * sum.Weights.Values.Min());
            double low = 0, high = MostLogWorth / sum.Weights.Values.Max();
            for (int i = 0; i < Bisections; i++)
            {
                double middle = (low + high) / 2;
                foreach (var (station, weight) in sum.Weights)
                    logs[station] += weight * (middle - tilts[k]);
                tilts[k] = middle;
                (low, high) = sum.Weights.Sum(term => term.Value * Mean(term.Key)) < goal ? (middle, high) : (low, middle);
            }
        }
        return logs;

        double Tilted(int station) => loads[station] * Ieee.Exp(logs[station]);

        double Mean(int station) =>
            closed[station] is { } same
                ? same.Sum(j => model.All[j].Initial) * Tilted(station) / same.Sum(Tilted)
                : Tilted(station);
    }
}
