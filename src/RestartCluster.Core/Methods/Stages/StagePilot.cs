using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Methods.Stages;

/// <summary>
/// Finds the stages of fixed effort and fixed splitting (1998 paper). It measures the success rates between close thresholds,
/// and keeps those which make the rate of each stage nearest to e^-2.
/// </summary>
internal sealed class StagePilot(PilotContext pilots, LevelProbabilities measured)
{
    private const double BestLogRate = -2;

    /// <summary>Two levels down, a trial has about e^-4 of its hope left, so roulette adds little variance.</summary>
    private const int UsualTruncation = 2;

    private const long MostEvents = 1 << 26;

    /// <summary>The relative variance of a repetition if its stages were independent. They are not, so it is low.</summary>
    private const double RepetitionVariance = 1.0 / 24;

    /// <summary>Repetitions grow no further than this many words of entrance states, or this cost in nanoseconds.</summary>
    private const double MostWords = 1 << 21, MostCost = 4e8;

    /// <summary>Where paths are segments after a warm-up, each trial is long.</summary>
    private int FewestSuccesses => pilots.Cut.WarmUp is null ? 400 : 32;

    /// <param name="given">The thresholds that the user's settings fix, if any.</param>
    /// <param name="create">The method's plan for some thresholds and a truncation.</param>
    public async Task<List<StageRate>> Run(ImmutableArray<double>? given, Func<ImmutableArray<double>, int, StagedPlan> create)
    {
        if (pilots.Cut.WarmUp is not null)
            pilots.Notes.Add("Without cycles, a trial of a low stage runs for a whole window. 'restart' would be far quicker.");

        // Close thresholds are about a third as far apart as the final ones.
        var candidates = given ?? ThresholdChoice.Close(measured);
        int levels = Math.Min(pilots.Given.Get(StagedPlan.TruncationSetting) ?? UsualTruncation, SplittingLevels.MostThresholds);
        var stages = await Measure(create(candidates, (given is null ? 3 : 1) * levels));
        return given is null ? Merge(Trim(stages)) : [.. stages, .. Unseen(candidates.Skip(stages.Count - 1), stages[^1])];
    }

    public int? Truncation(List<StageRate> stages)
    {
        int? depth =
            pilots.Given.Get(StagedPlan.TruncationSetting) ?? (stages.Count > UsualTruncation + 2 ? UsualTruncation : null);
        if (depth is not null)
            pilots.Notes.Add($"A trial that falls {depth} levels plays roulette, which saves time and adds no bias.");
        return depth;
    }

    /// <summary>Eq. 4 gives the variance of a repetition from the mean trials of each stage for each main trial.</summary>
    /// <param name="mayBeSmall">Whether the method loses nothing in a small repetition.</param>
    public Plan Sized(Plan chosen, List<StageRate> stages, double[] efforts, bool mayBeSmall)
    {
        var program = pilots.Program(chosen, isStage: true);
        double variance = stages.Zip(efforts, (stage, trials) => stage.Odds / trials).Sum();
        double cost = stages.Zip(efforts, (stage, trials) => stage.Steps * trials).Sum() * program.CostPerEvent;
        double words = stages.Zip(efforts, (stage, trials) => stage.Rate * trials).Max() * (program.Columns.Length + 1);
        double wanted = variance / RepetitionVariance, affordable = MostCost / cost;
        double paths = mayBeSmall ? Math.Min(wanted, affordable / 8) : wanted;
        return chosen with { Paths = Bounded(paths), MostPaths = Bounded(Math.Max(8 * paths, affordable)) };

        long Bounded(double count) => (long)Digits.Round(Math.Clamp(Math.Min(count, MostWords / words), 16, 1L << 32), 2);
    }

    // Each stage runs until it has enough successes. A threshold that none reaches ends the pilot.
    private async Task<List<StageRate>> Measure(StagedPlan pilot)
    {
        var thresholds = pilot.Thresholds;
        var runner = new StageRunner(pilot, pilots.Rounds, mostEvents: 4 * MostEvents);
        var random = new ScalarRandom(pilots.Rounds.NextKey());
        var stages = new List<StageRate>();
        for (SavedStates? entrances = null; stages.Count <= thresholds.Length && entrances is not { Count: 0 };)
        {
            var total = new Outcome(Tally.Empty, SavedStates.None, SavedStates.None);
            long used = 0;
            long Successes() => stages.Count < thresholds.Length ? total.Entrances.Trials : total.Tally.Hits;
            for (long trials = FewestSuccesses; ; trials = 3 * used)
            {
                var outcome = await (entrances is null
                    ? runner.First(trials)
                    : runner.Later(stages.Count, entrances.Deal(trials, ref random), expected: trials));
                (total, used) = (Outcome.Merge([total, outcome]), used + trials);
                if (Successes() >= FewestSuccesses || Math.Max(used, total.Tally.Events) > MostEvents || total.Tally.Overrun)
                    break;
            }

            double threshold = stages.Count == 0 ? double.NegativeInfinity : thresholds[stages.Count - 1];
            long successes = Math.Max(1, Successes() > 0 ? Successes() : total.Tally.Hits);
            var (events, hits, reward) = ((double)total.Tally.Events, (double)total.Tally.Hits, Math.Abs(total.Tally.Reward));
            stages.Add(new(threshold, Math.Min(1, (double)successes / used), events / used, hits / used, reward / used));
            entrances = total.Entrances;
        }

        return stages;
    }

    // The user's thresholds stay even where the pilot could not follow.
    private static IEnumerable<StageRate> Unseen(IEnumerable<double> thresholds, StageRate last) =>
        thresholds.Select(threshold => last with { Threshold = threshold, Rate = Ieee.Exp(BestLogRate) });

    // A threshold is of no use if most of the event is met below it.
    private static List<StageRate> Trim(List<StageRate> stages)
    {
        double logReached = 0;
        double[] logRewards = [.. stages.Select(s => Ieee.Log(s.Reward / s.Rate) + (logReached += Ieee.Log(s.Rate)))];
        double[] rewards = [.. logRewards.Select(log => Ieee.Exp(log - logRewards.Max()))];
        int top = stages.Count - 1;
        for (double above = rewards[top]; top > 0 && above < rewards.Sum() / 4;)
            above += rewards[--top];
        var last = stages.Skip(top).Reverse().Aggregate((later, stage) => stage.Then(later));
        return top == stages.Count - 1 ? stages : [.. stages.Take(top), last with { Rate = Math.Min(1, last.Hits) }];
    }

    // A stage swallows the next as long as that brings its rate nearer to the best, or one of them hardly ever fails.
    private static List<StageRate> Merge(List<StageRate> close)
    {
        List<StageRate> merged = [close[0]];
        foreach (var next in close.Skip(1))
        {
            var last = merged[^1];
            if (last.Rate > 0.6 || next.Rate > 0.95 || Ieee.Log(last.Rate) + (Ieee.Log(next.Rate) / 2) > BestLogRate)
                merged[^1] = last.Then(next);
            else
                merged.Add(next);
        }

        return merged;
    }
}

/// <param name="Threshold">Where the stage starts.</param>
/// <param name="Rate">p: the share of its trials that reach the next threshold, or in the last stage the event.</param>
/// <param name="Steps">The mean length of a trial. Its hits and reward are means too.</param>
internal sealed record StageRate(double Threshold, double Rate, double Steps, double Hits, double Reward)
{
    /// <summary>(1 - p) / p. A stage that nearly always succeeds still needs trials, to pass its states on.</summary>
    public double Odds => Math.Max(1, (1 - Rate) / Rate);

    /// <summary>This stage and the next as one.</summary>
    public StageRate Then(StageRate next) => new(
        Threshold, Rate * next.Rate, Steps + (Rate * next.Steps), Hits + (Rate * next.Hits), Reward + (Rate * next.Reward));
}
