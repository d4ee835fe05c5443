using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Methods.Thresholds;

/// <summary>Chooses the retrials at each threshold, by eq. 2 of the 2009 paper.</summary>
internal static class RetrialChoice
{
    /// <summary>Counts tell a level's share once it has had so many entries.</summary>
    private const int FewestEntries = 300;

    /// <summary>Trials that are out by less than this factor cost under 2% more work.</summary>
    private const double Slack = 1.3;

    public static ImmutableArray<double> For(LevelProbabilities measured, ImmutableArray<double> thresholds, bool isRandomised) =>
        thresholds.IsEmpty
            ? []
            : For([.. thresholds.Select(measured.LogShare)], LastFall(measured, thresholds[^1]), isRandomised);

    /// <summary>
    /// The retrials that the levels counted under a plan call for, or null if its own are as good. The errors of a level pilot
    /// add up from level to level. Counts say nothing of the way beyond the last threshold, which keeps its retrials.
    /// </summary>
    /// <returns>With how many times less the variance of a main trial then is.</returns>
    public static (ImmutableArray<double> Retrials, double Weight)? Recount(SplittingLevels splits, Tally seen)
    {
        long counted = seen.Levels.Sum(level => level.Events);
        if (splits.Thresholds.Length < 2
            || seen.Levels.Any(level => level.Events == 0 || (double)level.Entries * counted / seen.Events < FewestEntries))
            return null;
        var retrials = For(LogShares(splits, seen), 0, splits.Randomised == true);
        retrials = retrials.SetItem(retrials.Length - 1, splits.RetrialsByThreshold.Last());
        double logRatio = 0;
        double[] errors = [.. retrials.Zip(splits.RetrialsByThreshold, (better, own) => logRatio += Ieee.Log(better / own))];
        // Each level adds to the variance as one over its entries.
        double[] variances = [.. seen.Levels.Skip(1).Select(level => 1.0 / level.Entries)];
        double weight = variances.Sum() / variances.Zip(errors.Prepend(0), (variance, error) => variance * Ieee.Exp(-error))
            .Sum();
        return errors.Average(Math.Abs) > Ieee.Log(Slack) ? (retrials, weight) : null;
    }

    public static double Rounded(double retrials, bool isRandomised) =>
        Math.Clamp(isRandomised ? Digits.Round(retrials, 3) : Math.Round(retrials), 1, SplittingLevels.MostRetrials);

    // r_i = 1 / sqrt(P_i/0 · P_i+1/1), each R_i rounded so that the errors do not add up.
    private static ImmutableArray<double> For(double[] logShares, double lastFall, bool isRandomised)
    {
        double logTrials = 0;
        return [.. logShares.Zip([.. logShares[1..], logShares[^1] - lastFall], (own, next) =>
        {
            double retrials = Rounded(Ieee.Exp((-(own + next - logShares[0]) / 2) - logTrials), isRandomised);
            logTrials += Ieee.Log(retrials);
            return retrials;
        })];
    }

    // ln of how much rarer the event is than the last threshold. Eq. 2 puts that down to chance. Where the importance goes on
    // rising, it may as well be that most states up there are hopeless, which no retrial mends; so this meets it halfway.
    private static double LastFall(LevelProbabilities measured, double threshold)
    {
        double fall = Math.Max(0, measured.LogShare(threshold) - measured.LogHits + measured.Levels[0].LogSteps);
        return measured.Beyond is [var next, ..]
            ? Math.Min(fall, (fall + Math.Max(0, measured.Levels[^1].LogSteps - next.LogSteps)) / 2)
            : fall;
    }

    // ln P_i/0 for each threshold, from the events at each level and the trials that share them.
    private static double[] LogShares(SplittingLevels splits, Tally total)
    {
        double[] retrials = [.. splits.RetrialsByThreshold], falls = new double[retrials.Length];
        double above = total.Levels[^1].Events, logShare = 0;
        for (int i = retrials.Length - 1; i >= 0; i--)
        {
            double each = above / retrials[i];
            above = total.Levels[i].Events + each;
            falls[i] = Ieee.Log(above / each);
        }

        return [.. falls.Select(fall => logShare -= fall)];
    }
}
