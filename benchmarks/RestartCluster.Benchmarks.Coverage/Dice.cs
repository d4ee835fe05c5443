using RestartCluster.Core.Expressions;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Benchmarks.Coverage;

/// <summary>The random choices of one model. Numbers have three digits, so that a model reads well.</summary>
internal sealed class Dice(ulong seed)
{
    private ScalarRandom random = new(seed);

    public bool Chance(double probability) => random.Uniform() < probability;

    public int Whole(int least, int most) => least + (int)random.Below(most - least + 1);

    public double Between(double least, double most) => Digits.Round(least + ((most - least) * random.Uniform()), 3);

    /// <summary>Even on the scale of logarithms.</summary>
    public double Magnitude(double least, double most) => Digits.Round(least * Math.Pow(most / least, random.Uniform()), 3);

    public T Pick<T>(params T[] choices) => choices[random.Below(choices.Length)];

    /// <summary>That any of some variables reaches its level, in one of the ways in which people word that.</summary>
    public string Any(IEnumerable<(string Name, int Level)> parts) => Pick(
        string.Join(" || ", parts.Select(p => $"{p.Name} >= {p.Level}")),
        $"max({string.Join(", ", parts.Select(p => $"{p.Name} - {p.Level}"))}) >= 0",
        $"!({string.Join(" && ", parts.Select(p => $"{p.Name} < {p.Level}"))})");
}
