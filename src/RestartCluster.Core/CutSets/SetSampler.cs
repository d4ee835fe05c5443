using RestartCluster.Core.Randomness;
using static RestartCluster.Core.CutSets.DecisionDiagram;

namespace RestartCluster.Core.CutSets;

/// <summary>
/// Draws a cut set in proportion to the product of its members' weights. For a first passage, one member is the last to fail
/// and has another weight as that. Threads share it.
/// </summary>
internal sealed class SetSampler
{
    private readonly CutSetFamily family;
    private readonly double[] weights;
    private readonly double[]? asLast;

    // By node: the weight of its sets, and of its sets with one member marked as the last.
    private readonly double[] plain, marked;

    /// <param name="asLast">Null if no member is the last.</param>
    public SetSampler(CutSetFamily family, double[] weights, double[]? asLast = null)
    {
        (this.family, this.weights, this.asLast) = (family, weights, asLast);
        (plain, marked) = (new double[family.Nodes.Length], new double[family.Nodes.Length]);
        plain[One] = 1;
        for (int node = One + 1; node < plain.Length; node++)
        {
            var (variable, low, high) = family.Nodes[node];
            plain[node] = plain[low] + (weights[variable] * plain[high]);
            marked[node] = marked[low] + (weights[variable] * marked[high]) + ((asLast?[variable] ?? 0) * plain[high]);
        }

        Total = (asLast is null ? plain : marked)[family.Root];
    }

    public double Total { get; }

    /// <summary>The same with each weight to a power.</summary>
    public SetSampler Tempered(double power) => power == 1 ? this
        : new(family, [.. weights.Select(w => Ieee.Pow(w, power))], asLast?.Select(w => Ieee.Pow(w, power)).ToArray());

    /// <returns>The last member, or -1.</returns>
    public int Draw(List<int> set, ref ScalarRandom random)
    {
        set.Clear();
        var (last, sums) = (-1, asLast is null ? plain : marked);
        for (int node = family.Root; node > One;)
        {
            double draw = random.Uniform() * sums[node];
            while (node > One && draw <= sums[family.Nodes[node].Low])
                node = family.Nodes[node].Low;
            if (node <= One)
                break;
            var (variable, low, high) = family.Nodes[node];
            if (sums == marked && draw - sums[low] > weights[variable] * marked[high])
                (last, sums) = (variable, plain);
            set.Add(variable);
            node = high;
        }

        return last;
    }

    /// <summary>That <see cref="Draw"/> gives just this.</summary>
    public double Probability(List<int> set, int last)
    {
        double product = Total > 0 && (last < 0) == (asLast is null) ? 1 / Total : 0;
        foreach (int variable in set)
            product *= variable == last ? asLast?[variable] ?? 0 : weights[variable];
        return product;
    }
}
