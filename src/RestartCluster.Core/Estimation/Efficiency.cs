using MathNet.Numerics.Distributions;
using RestartCluster.Core.Methods.FixedEffort;
using RestartCluster.Core.Methods.Stages;

namespace RestartCluster.Core.Estimation;

/// <summary>
/// How a RESTART run compares with crude simulation and with the ideal (Villén-Altamirano, 2009, eq. 1). Every event counts
/// as a reference event, so that one formula serves all measures.
/// </summary>
/// <param name="HitProbability">P: that an event of a crude simulation is a hit.</param>
/// <param name="Gain">
/// The events that crude simulation needs for the same precision, for each one of this run after its pilots. It takes crude
/// hits to be independent; where they come in bursts, the true gain is larger, and the true f_V smaller, by the size of a burst.
/// </param>
/// <param name="Retrials">f_R: the loss against the best retrials for these thresholds.</param>
/// <param name="Thresholds">f_T: the loss against thresholds that lie infinitely close.</param>
internal sealed record Efficiency(double HitProbability, double Gain, double Retrials, double Thresholds)
{
    /// <summary>All the events, for each event of a main trial.</summary>
    public double Cost { get; init; }

    /// <summary>f_V: the rest of the loss, which a better importance function would reduce.</summary>
    public double Importance => IdealGain(HitProbability) / Gain / (Retrials * Thresholds);

    public static double IdealGain(double probability) => 1 / (probability * Ieee.Pow(1 - Ieee.Log(probability), 2));

    /// <summary>The <see cref="Gain"/> of a run by any method that has a precision.</summary>
    public static double GainOf(Result result, double hitProbability)
    {
        double deviation = result.Estimate.Precision!.Value / Normal.InvCDF(0, 1, (1 + result.Confidence) / 2);
        return (1 - hitProbability) / (deviation * deviation * (result.Events - result.PilotEvents)) / hitProbability;
    }

    /// <summary>Null for a run without hits, and where a trial's weight does not follow from its level.</summary>
    public static Efficiency? Of(Result result)
    {
        if (result.Levels.IsEmpty || result.Method == FixedEffortMethod.Word
            || result.Plan?.Has(StagedPlan.TruncationSetting) == true || result.Estimate.Precision is not > 0)
        {
            return null;
        }

        // Dividing a level's counts by its accumulated trials r_i gives those of the main trials alone.
        var levels = result.Levels;
        double[] trials = new double[levels.Length], above = new double[levels.Length + 1];
        for (int i = 0; i < levels.Length; i++)
            trials[i] = i == 0 ? 1 : trials[i - 1] * levels[i].Retrials;
        for (int i = levels.Length - 1; i >= 0; i--)
            above[i] = above[i + 1] + (levels[i].Events / trials[i]);

        // Only some replications count their hits by level.
        double hits = levels.Select((level, i) => level.Hits / trials[i]).Sum() * result.Hits / levels.Sum(level => level.Hits);
        double probability = hits / above[0];
        if (probability is not (> 0 and < 1))
            return null;

        double[] shares = [.. above.Select(events => events / above[0]).TakeWhile(share => share >= probability)];
        double cost = levels.Sum(level => level.Events) / above[0];
        var (variance, leastWork) = Model(shares, trials, probability);
        double idealWork = Ieee.Pow(1 - Ieee.Log(probability), 2);
        return new(probability, GainOf(result, probability), variance * cost / leastWork, leastWork / idealWork) { Cost = cost };
    }

    // With equally promising entrance states, region i adds v_i / r_i to the relative variance and c_i r_i to the cost.
    // By Cauchy-Schwarz their product is at least (Σ √(v_i c_i))², which eq. 2 attains. Thresholds rarer than the event count
    // only as cost.
    private static (double Variance, double LeastWork) Model(double[] shares, double[] trials, double probability)
    {
        int top = shares.Length - 1;
        double variance = 1 / (probability * trials[top]), root = Math.Sqrt(shares[top] / probability);
        for (int i = 0; i < top; i++)
        {
            double p = shares[i + 1] / shares[i];
            variance += (1 - p) / (shares[i + 1] * trials[i]);
            root += (1 - p) / Math.Sqrt(p);
        }

        return (variance, root * root);
    }
}
