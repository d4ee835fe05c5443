using RestartCluster.Core.Estimation;
using RestartCluster.Core.Randomness;
using RestartCluster.Formats.Experiments;

namespace RestartCluster.Benchmarks.Coverage;

/// <summary>A model and a question, as a user would give them. It is small enough to solve.</summary>
/// <param name="Property">For a PRISM model.</param>
internal sealed record RandomModel(string Kind, string Text, string? Property = null)
{
    /// <summary>The seeds from these on draw fault trees, and stiff ones.</summary>
    public const int FirstTree = 1_000_000, FirstStiffTree = 2_000_000;

    private static readonly Func<Dice, RandomModel>[] Families =
        [RandomNetworks.Draw, RandomComponents.Draw, RandomPrism.Draw, RandomServices.Draw];

    /// <summary>The answer, if it has a closed form and the model cannot be solved.</summary>
    public double? Truth { get; init; }

    /// <summary>A text with the same answer that can be solved, if this one cannot.</summary>
    public string? Equivalent { get; init; }

    /// <summary>The same for the same seed and attempt. Seeds take the families in turn.</summary>
    public static RandomModel Of(int seed, int attempt) => FamilyOf(seed)(new(RandomKey.Child((ulong)seed, attempt)));

    public Experiment Read()
    {
        var source = ExperimentSource.Of(Text, Property is null ? "model.yaml" : "model.prism");
        return (source with { Options = new() { Property = Property } }).Read();
    }

    private static Func<Dice, RandomModel> FamilyOf(int seed) =>
        seed >= FirstStiffTree ? RandomTrees.DrawStiff : seed >= FirstTree ? RandomTrees.Draw : Families[seed % Families.Length];
}
