using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.CutSets;

internal static class Choice
{
    /// <summary>An index, in proportion to its weight.</summary>
    public static int Draw(ReadOnlySpan<double> weights, ref ScalarRandom random, out double probability)
    {
        double total = Total(weights);
        int chosen = 0;
        double left = random.Uniform() * total;
        for (int i = 0; i < weights.Length && left > 0; left -= weights[i++])
            chosen = weights[i] > 0 ? i : chosen;
        probability = weights[chosen] / total;
        return chosen;
    }

    public static double Total(ReadOnlySpan<double> weights)
    {
        double total = 0;
        foreach (double weight in weights)
            total += weight;
        return total;
    }
}
