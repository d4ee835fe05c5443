using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Methods.Thresholds;

/// <summary>Chooses the retrials at each threshold, by eq. 2 of the 2009 paper.</summary>
internal static class RetrialChoice
{
    /// <summary>Counting the levels of a plan may cost this share of its run, within these bounds in nanoseconds.</summary>
    private const double ShareOfRun = 0.03, LeastCost = 3e7, MostCost = 2e8;

    private const int Replications = 16, FewestEntries = 300;

    public static ImmutableArray<double> For(LevelProbabilities measured, ImmutableArray<double> thresholds, bool isRandomised) =>
        thresholds.IsEmpty
            ? []
            : For([.. thresholds.Select(measured.LogShare)], LastFall(measured, thresholds[^1]), isRandomised);

    /// <summary>
    /// The run's plan, sized. The errors of a level pilot add up from level to level, so before a long run the levels are counted
    /// under the plan itself, and its retrials are chosen again.
    /// </summary>
    public static async Task<Plan> Refine(PilotContext pilots, PilotRun run, LevelProbabilities? measured)
    {
        var sized = run.Sized();
        double cost = Math.Min(MostCost, ShareOfRun * run.CostOf(pilots.Precision));
        if (measured is null || pilots.Given.Has(SplittingLevels.RetrialsSetting) || run.Total.Overrun || cost < LeastCost
            || sized is not ThresholdPlan { Splits: { Thresholds: [_, .., var last] } splits } plan
            || Replications * run.CostPerPath > cost)
            return sized;

        long paths = (long)(cost / Replications / run.CostPerPath), mostEvents = (long)(4 * cost / run.CostPerEvent);
        var replication = run.Plan.Replication();
        var total = (await Task.WhenAll(Enumerable.Range(0, Replications)
            .Select(_ => replication(pilots.Rounds, paths, countsLevels: true, mostEvents)))).Aggregate((a, b) => a + b);
        if (total.Overrun || total.Levels.Skip(1).Any(level => level.Entries < FewestEntries) || total.Levels[^1].Events == 0)
            return plan;

        var retrials = For(LogShares(splits, total), LastFall(measured, last), splits.Randomised == true);
        return plan with { Splits = splits with { Retrials = retrials } };
    }

    public static double Rounded(double retrials, bool isRandomised) =>
        Math.Clamp(isRandomised ? Digits.Round(retrials, 3) : Math.Round(retrials), 1, SplittingLevels.MostRetrials);

    // r_i = 1 / sqrt(P_i/0 · P_i+1/1), each R_i rounded so that the errors do not add up.
    private static ImmutableArray<double> For(double[] logShares, double lastFall, bool isRandomised)
    {
        double logTrials = 0;
        return [.. logShares.Zip([.. logShares[1..], logShares[^1] - lastFall], (own, next) =>
        {
            double retrials = Rounded(Math.Exp((-(own + next - logShares[0]) / 2) - logTrials), isRandomised);
            logTrials += Math.Log(retrials);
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
            falls[i] = Math.Log(above / each);
        }

        return [.. falls.Select(fall => logShare -= fall)];
    }
}
