using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.CutSets;

/// <summary>Bins from 0 to some time, which grow by 9% each. A function on them is a table with a value for each.</summary>
internal sealed class TimeGrid
{
    private const double BinsPerOctave = 8, MostOctaves = 64;

    /// <param name="finest">About the width of the first bin.</param>
    /// <param name="jumps">Times at which functions jump, and which therefore become edges.</param>
    public TimeGrid(double finest, double end, IEnumerable<double> jumps)
    {
        int bins = (int)(BinsPerOctave * Math.Clamp(Ieee.Log2(end / finest), 1, MostOctaves));
        var edges = Enumerable.Range(0, bins).Select(i => end * Ieee.Pow(2, -i / BinsPerOctave));
        Edges = [.. edges.Concat(jumps.Where(time => time < end).Distinct().Take(bins)).Append(0).Distinct().Order()];
    }

    public double[] Edges { get; }

    public int Bins => Edges.Length - 1;

    public double End => Edges[^1];

    /// <param name="value">Of a bin with these edges.</param>
    public double[] Table(Func<double, double, double> value) => [.. Edges.Zip(Edges.Skip(1), value)];
}

/// <summary>
/// Draws times x₁ > x₂ > ... > xₘ with a density about in proportion to g₁(x₁) g₂(x₂) ... gₘ(xₘ), and gives that density exactly.
/// With Vⱼ(x) = ∫₀ˣ gⱼ Vⱼ₊₁, each xⱼ has the density gⱼ Vⱼ₊₁ / Vⱼ(xⱼ₋₁).
/// </summary>
internal sealed class OrderedTimes(TimeGrid grid)
{
    /// <summary>Each V grows at least as x to this power, so that no long time is ruled out.</summary>
    private const double LeastGrowth = 0.01;

    // From the smallest time up: V at the edges, scaled to end at 1. They are kept for the next use.
    private readonly List<double[]> integrals = [];

    public int Count { get; private set; }

    /// <summary>V₁ at the grid's end.</summary>
    public double Mass { get; private set; } = 1;

    public void Clear() => (Count, Mass) = (0, 1);

    /// <summary>V₁ in a bin, over <see cref="Mass"/>.</summary>
    public double Share(int bin) => Count == 0 ? 1 : (integrals[Count - 1][bin] + integrals[Count - 1][bin + 1]) / 2;

    /// <summary>Adds a time that is larger than all so far.</summary>
    public void AddLargest(ReadOnlySpan<double> g)
    {
        if (Count == integrals.Count)
            integrals.Add(new double[grid.Edges.Length]);
        double[] integral = integrals[Count], edges = grid.Edges;
        for (int bin = 0; bin < g.Length; bin++)
        {
            double density = Math.Max(g[bin] * Share(bin), LeastGrowth * integral[bin] / edges[bin + 1]);
            integral[bin + 1] = integral[bin] + (density * (edges[bin + 1] - edges[bin]));
        }

        double total = integral[^1], scale = total > 0 ? 1 / total : 0;
        foreach (ref double value in integral.AsSpan())
            value *= scale;
        (Count, Mass) = (Count + 1, Mass * total);
    }

    /// <summary>Fills in the times, from the largest down.</summary>
    /// <returns>Their density; 0 if there is no room below the limit.</returns>
    public double Draw(double limit, Span<double> times, ref ScalarRandom random)
    {
        double[] edges = grid.Edges;
        double density = 1, x = Math.Min(limit, grid.End);
        for (int j = 0; j < Count; j++)
        {
            double[] integral = integrals[Count - 1 - j];
            int bin = BinOf(edges, x);
            double below = integral[bin] + (Slope(integral, bin) * (x - edges[bin])), draw = random.Uniform() * below;
            if (!(draw > 0))
                return 0;
            bin = BinOf(integral, draw);
            times[j] = x = edges[bin] + ((draw - integral[bin]) / Slope(integral, bin));
            density *= Slope(integral, bin) / below;
        }

        return density;
    }

    private double Slope(double[] integral, int bin) =>
        (integral[bin + 1] - integral[bin]) / (grid.Edges[bin + 1] - grid.Edges[bin]);

    // The last bin whose left value lies below.
    private static int BinOf(double[] rising, double value)
    {
        int low = 0;
        for (int high = rising.Length - 1; high - low > 1;)
            (low, high) = rising[(low + high) / 2] < value ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return low;
    }
}
