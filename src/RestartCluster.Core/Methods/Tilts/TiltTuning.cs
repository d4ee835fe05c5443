using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Methods.Tilts;

/// <summary>Runs a tilted plan briefly, and shares its effort between tilted paths and ordinary ones.</summary>
internal static class TiltTuning
{
    /// <summary>The ordinary paths for each tilted one: at first, and the bounds on the choice.</summary>
    private const double FirstBasePaths = 2, FewestBasePaths = 0.25, MostBasePaths = 200;

    public static async Task<Candidate?> Try(PilotContext pilots, TiltedPlan plan, string name)
    {
        double? given = pilots.Given.Get(TiltedPlan.BasePathsSetting);
        plan = plan with { BasePaths = plan.Cut.Regeneration is null ? null : given ?? FirstBasePaths };
        var run = await PilotRun.Compare(pilots, plan);
        if (plan.BasePaths is not null && given is null && run.IsInformative)
            ShareOut(run, plan, pilots.Crude);
        return new($"{plan.Method} with {name}", run);
    }

    // Tilted paths give the reward and ordinary ones the base; each gets paths in proportion to sqrt(variance / cost).
    private static void ShareOut(PilotRun run, TiltedPlan plan, PilotRun crude)
    {
        double rewardVariance = Math.Max(0.02, Variance(run, tally => tally.Reward));
        double baseVariance = Variance(crude, tally => tally.Base);
        double baseEvents = FirstBasePaths * crude.Total.Events / crude.Total.Roots;
        double tiltedCost = Math.Max(0.1 * run.CostPerPath, run.CostPerPath - (baseEvents * run.CostPerEvent));
        double ideal = Math.Sqrt(baseVariance * tiltedCost / (rewardVariance * crude.CostPerPath));
        double basePaths = Digits.Round(Math.Clamp(ideal, FewestBasePaths, MostBasePaths), 2);
        run.Revise(
            plan with { BasePaths = basePaths },
            costPerPath: tiltedCost + (basePaths * crude.CostPerPath),
            variance: rewardVariance + (baseVariance / basePaths));
    }

    // The relative variance of one path.
    private static double Variance(PilotRun run, Func<Tally, double> amount)
    {
        double error = new RatioEstimate([.. run.Tallies.Select(tally => new Batch(tally.Roots, [amount(tally)]))]).Error;
        return error * error * run.Total.Roots;
    }
}
