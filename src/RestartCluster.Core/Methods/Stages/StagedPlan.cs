using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Thresholds;
using RestartCluster.Core.Models;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Methods.Stages;

/// <summary>
/// A plan whose replications run stage by stage (1998 paper). The thresholds cut each path into stages, and whatever a trial
/// earns counts with the weight of its stage. So the event may be met in any stage, and after a stage without successes the rest
/// counts as zero.
/// </summary>
/// <param name="Truncation">The levels that a trial may fall before it plays roulette.</param>
internal abstract record StagedPlan(PathCut Cut, ImmutableArray<double> Thresholds, int? Truncation) : Plan(Cut)
{
    public static readonly Setting<int?> TruncationSetting =
        new("truncation", levels => levels < 1 ? $"truncation must be at least 1 level, but is {levels}" : null);

    public override Replication Replication() => async (rounds, paths, _, mostEvents) =>
    {
        var runner = new StageRunner(this, rounds, mostEvents);
        var random = new ScalarRandom(rounds.NextKey());
        var levels = new LevelTally[Thresholds.Length + 1];
        var outcome = await runner.First(paths);
        var total = outcome.Tally;
        levels[0] = new(total.Events, paths, total.Hits);

        double weight = 1;
        for (int stage = 1; stage < levels.Length && outcome.Entrances.Count > 0; stage++)
        {
            levels[stage] = new(0, outcome.Entrances.Trials, 0);
            if (total.Overrun)
                break;

            var (starts, expected) = Starts(stage, paths, outcome.Entrances, ref weight, ref random);
            outcome = await runner.Later(stage, starts, expected);
            levels[stage] = levels[stage] with { Events = outcome.Tally.Events, Hits = outcome.Tally.Hits };
            total += outcome.Tally.Times(weight);
        }

        return total with { Levels = [.. levels] };
    };

    /// <summary>A level's conditional probability is its stage's success rate.</summary>
    public static ImmutableArray<LevelRow> StageTable(ImmutableArray<double> thresholds, Tally total, double[] retrials) =>
        SplittingLevels.Table(thresholds, total, retrials, i =>
            Math.Min(1, total.Levels[i].Entries / Math.Max(1, total.Levels[i - 1].Entries * retrials[i - 1])));

    public override string ExplainNoHit(Tally total) => SplittingLevels.ExplainNoHit(Thresholds, total);

    /// <summary>The trials of a stage, and how many entrance states after it would be no surprise.</summary>
    /// <param name="stage">The number of the threshold at which it starts, from 1.</param>
    /// <param name="weight">Of the last stage's trials, and then of these.</param>
    protected abstract (SavedStates Starts, long Expected) Starts(
        int stage, long paths, SavedStates entrances, ref double weight, ref ScalarRandom random);

    protected override Branching Branching(Dynamics dynamics, Expr importance, bool isStage) =>
        new EntranceBranching(Thresholds, Truncation);
}
