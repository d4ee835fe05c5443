using System.Text.Json.Nodes;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Theory;
using RestartCluster.Formats.Documents;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Formats.Results;

/// <summary>What the theory says about one probability.</summary>
/// <param name="Spread">See <see cref="SingleThreshold.GainBounds"/>.</param>
internal sealed record Advice(SingleThreshold Single, double Spread, Prolongation Prolongation)
{
    private const int Version = 1;

    private double Probability => Single.Probability;

    private static IEnumerable<int> Depths => Enumerable.Range(1, Prolongation.Deepest);

    public string ToText()
    {
        var (lower, upper) = SingleThreshold.GainBounds(Probability, Spread);
        var (threshold, retrials, gain) = (Single.BestThresholdProbability, Single.BestRetrials, Single.BestGain);
        var (costRatio, p, r) = Prolongation;
        var stages = new Table(
            ["", "stages", "success rate", "gain in paths"],
            [Row("the paper's rule", EqualStages.Advised(Probability)), Row("exact minimum", EqualStages.Best(Probability))]);
        var depths = new Table(["depth", "variance ratio", "cost ratio", "gain over depth 0"], [.. Depths.Select(Row)]);
        return $"""
            For a probability of {Short(Probability)}. Gains are over crude simulation, in cost × variance.

            One threshold (1991), with K = {Short(Single.K)}
            Put it where the probability is {Number(threshold)}, with {Number(retrials)} retrials. The gain is {Number(gain)}.
            If K is unknown and the spread is at most {Short(Spread)}, the gain lies between {Number(lower)} and {Number(upper)}.

            Stages of equal effort (1998)
            {stages.ToText()}
            Many close thresholds (2009)
            The ideal gain is {Number(Efficiency.IdealGain(Probability))}.

            Prolonged retrials (2019), with c/r = {Short(costRatio)}, p = {Number(p)} and R = {Short(r)}
            {depths.ToText()}The best depth is {Prolongation.BestDepth}. Each ratio compares a depth with the one before.

            """.ReplaceLineEndings("\n");
    }

    public JsonObject ToJson()
    {
        var (lower, upper) = SingleThreshold.GainBounds(Probability, Spread);
        var stages = EqualStages.Advised(Probability);
        return new()
        {
            ["version"] = Version,
            ["probability"] = Probability,
            ["singleThreshold"] = new JsonObject
            {
                ["thresholdProbability"] = Single.BestThresholdProbability,
                ["retrials"] = Single.BestRetrials,
                ["gain"] = Single.BestGain,
                ["gainBounds"] = new JsonArray(lower, upper),
            },
            ["stages"] = new JsonObject
            {
                ["count"] = stages.Count,
                ["successRate"] = stages.SuccessRate,
                ["gain"] = stages.Gain,
                ["exactBestCount"] = EqualStages.Best(Probability).Count,
            },
            ["idealGain"] = Efficiency.IdealGain(Probability),
            ["prolongation"] = Depths.ToJson(depth => new JsonObject
            {
                ["depth"] = depth,
                ["varianceRatio"] = Prolongation.VarianceStep(depth),
                ["costRatio"] = Prolongation.CostStep(depth),
                ["gain"] = Prolongation.Gain(depth),
            }),
            ["bestDepth"] = Prolongation.BestDepth,
        };
    }

    private static string[] Row(string name, EqualStages stages) =>
        [name, Count(stages.Count), Number(stages.SuccessRate), Number(stages.Gain)];

    private string[] Row(int j) =>
        [Count(j), Number(Prolongation.VarianceStep(j)), Number(Prolongation.CostStep(j)), Number(Prolongation.Gain(j))];
}
