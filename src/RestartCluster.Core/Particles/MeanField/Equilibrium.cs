using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>
/// The long run of a chain if its sites were independent, each seeing the others only through their mean factors.
/// </summary>
internal sealed class Equilibrium
{
    private const int MostSweeps = 300;
    private const double Tolerance = 1e-5, Rare = 1e-3;

    /// <summary>A start is forgotten when this share of its effect is left.</summary>
    private const double Forgotten = 1e-4;

    private readonly SiteChain chain;

    public Equilibrium(SiteChain chain, CancellationToken token)
    {
        this.chain = chain;
        Laws = [.. chain.Sites.Select(site => new double[site.Count])];
        // Nothing comes into a closed chain, so it would stay at rest if it began so.
        Means = [.. chain.Sites.SelectMany(site => Enumerable.Range(0, site.Moves).Select(move => chain.IsClosed
            ? Enumerable.Range(0, site.Count).Average(x => site.Rates[(x * site.Moves) + move])
            : site.Rates[(site.Start * site.Moves) + move]))];
        bool[] isDue = [.. chain.Sites.Select(_ => true)];
        for (int sweep = 0; sweep < MostSweeps && isDue.Contains(true); sweep++)
        {
            token.ThrowIfCancellationRequested();
            for (int i = 0; i < isDue.Length; i++)
            {
                if (isDue[i] && !(isDue[i] = false) && Solve(i))
                    Array.ForEach(chain.Neighbours[i], j => isDue[j] = true);
            }
        }
        TotalRate = chain.Transitions.Sum(t => t.Moves.Aggregate(t.Rate, (rate, move) => rate * Means[move]));
    }

    /// <summary>By site.</summary>
    public double[][] Laws { get; }

    /// <summary>The mean factor of each move.</summary>
    public double[] Means { get; }

    /// <summary>Events in a unit of time.</summary>
    public double TotalRate { get; }

    /// <summary>Whether a move's factor has a value that is rare, though not much rarer than some probability.</summary>
    public bool HasRareFactor(int move, double probability)
    {
        int i = chain.SiteOfMove[move];
        var (site, own) = (chain.Sites[i], move - chain.FirstMove[i]);
        return Laws[i].Index()
            .AggregateBy(state => site.Rates[(state.Index * site.Moves) + own], 0.0, (sum, state) => sum + state.Item)
            .Any(value => value.Value < Rare && value.Value > Rare * probability);
    }

    /// <summary>The chance of the states from which a site can leave its listing.</summary>
    public double AtEdge(int i) => chain.Sites[i] is var site
        ? site.Targets.Index().Where(move => move.Item == Site.Beyond).Sum(move => Laws[i][move.Index / site.Moves])
        : 0;

    /// <summary>The fastest that a site leaves one of its first states.</summary>
    public double FastestRate(int i, int count)
    {
        var (site, rates, fastest) = (chain.Sites[i], RatesOf(i), 0.0);
        for (int x = 0; x < count; x++)
        {
            double total = 0;
            for (int move = 0; move < site.Moves; move++)
                total += site.Targets[(x * site.Moves) + move] == x ? 0 : rates[move] * site.Rates[(x * site.Moves) + move];
            fastest = Math.Max(fastest, total);
        }
        return fastest;
    }

    /// <summary>The time after which the mean of a function of a site no longer tells of a start in its initial state.</summary>
    /// <param name="values">Over its first states.</param>
    /// <returns>Infinity for a site that does not settle within its listing, as the fullest node of a closed network.</returns>
    public double ForgettingTime(int i, double[] values)
    {
        var (site, rates, law) = (chain.Sites[i], RatesOf(i), Laws[i]);
        var (equations, expected) = (new SiteEquations(), (double[])values.Clone());
        double time = AtEdge(i) > Tolerance ? double.PositiveInfinity : 0;
        for (double step = 1 / FastestRate(i, values.Length); Spread() > Forgotten && double.IsFinite(time); step *= 1.25)
        {
            equations.Factor(site, values.Length, rates, rates, 1 / step);
            equations.Backward(expected);
            time += step;
        }
        return time;

        double Spread()
        {
            double mean = 0, distance = 0, first = expected[site.Start];
            for (int x = 0; x < expected.Length; x++)
                (mean, distance) = (mean + (law[x] * expected[x]), distance + (law[x] * Math.Abs(expected[x] - first)));
            return distance / mean;
        }
    }

    private double[] RatesOf(int site) => [.. chain.MovesOf(site).Select(move => chain.RateOf(move, Means))];

    // One step so long that nothing is left of the start. True if the site's means have changed.
    private bool Solve(int i)
    {
        var (site, rates, law) = (chain.Sites[i], RatesOf(i), Laws[i]);
        var equations = new SiteEquations();
        Array.Clear(law);
        law[site.Start] = 1;
        if (equations.Factor(site, site.Count, rates, rates, 1e-15 * rates.Where(rate => rate > 0).DefaultIfEmpty(1).Min()))
            equations.Forward(law);
        // Marks count from the start of a particle.
        foreach (var (x, unmarked) in site.Unmarked.Index().Where(state => state.Item != state.Index))
            (law[x], law[unmarked]) = (0, law[unmarked] + law[x]);
        bool hasChanged = false;
        for (int move = 0; move < site.Moves; move++)
        {
            double mean = 0;
            for (int x = 0; x < site.Count; x++)
                mean += law[x] * site.Rates[(x * site.Moves) + move];
            ref double known = ref Means[chain.FirstMove[i] + move];
            hasChanged |= Math.Abs(mean - known) > Tolerance * mean;
            known = mean;
        }
        return hasChanged;
    }
}
