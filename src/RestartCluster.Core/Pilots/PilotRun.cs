using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Pilots;

/// <summary>A short run of a plan, to see what a precision would cost. Costs are counted, in about nanoseconds.</summary>
internal sealed class PilotRun
{
    /// <summary>What a first look at a plan may cost.</summary>
    public const double FirstLook = 4e6;

    private const int Replications = 32;

    /// <summary>
    /// A plan that is to be compared with others may spend this share of what its run would cost, up to a limit.
    /// </summary>
    private const double ShareOfRun = 0.03, MostCost = 1.5e8;

    /// <summary>The first replications of a run are about this costly, and the later ones at most that.</summary>
    private const double FirstReplication = 2e5, LargestReplication = 6e7;

    private const double CostPerTurn = 60;

    public PilotRun(Plan plan, Tally[] tallies, double costPerEvent)
    {
        (Plan, Tallies, Total) = (plan, tallies, tallies.Aggregate((a, b) => a + b));
        Ratio = new([.. tallies.Select(tally => new Batch(tally.Base, tally.Rewards))]);
        CostPerEvent = costPerEvent;
        CostPerPath = Math.Max(1, Total.Events) * costPerEvent / Math.Max(1, Total.Roots);

        // However small the variance, an interval needs some hundreds of paths.
        double variance = Math.Max(Ratio.Error * Ratio.Error * Total.Roots, 0.05);
        Work = IsInformative ? variance * CostPerPath : double.PositiveInfinity;
    }

    public Plan Plan { get; private set; }

    public Tally[] Tallies { get; }

    public Tally Total { get; }

    public RatioEstimate Ratio { get; }

    public double CostPerEvent { get; }

    public double CostPerPath { get; private set; }

    /// <summary>The cost of a relative standard error of 1, by which plans are compared.</summary>
    public double Work { get; private set; }

    /// <summary>Whether enough replications met the event to say anything of the variance.</summary>
    public bool IsInformative => !Total.Overrun && Ratio.Contributors >= Replications / 2;

    /// <summary>The cost of a precision, at the usual confidence.</summary>
    public double CostOf(double precision) => 4 * Work / (precision * precision);

    public double PathsFor(double precision) => CostOf(precision) / CostPerPath;

    /// <summary>Runs for longer the more is at stake, since a short run knows its variance only roughly.</summary>
    public static async Task<PilotRun> Compare(PilotContext pilots, Plan plan)
    {
        for (double cost = 2 * FirstLook; ; cost = Math.Min(5 * cost, MostCost))
        {
            var run = await Run(pilots, plan, cost);
            bool isClear = run is { IsInformative: true, Ratio.Error: < 0.03, Ratio.Skew: < 0.3 };
            bool isHopeless = cost > 2 * FirstLook && run is { IsInformative: true, Ratio.Error: > 0.4 };

            // If a few more hits would decide, they cost little beside the long run that so few foretell.
            if (cost >= MostCost && !run.IsInformative && !run.Total.Overrun && run.Ratio.Contributors >= Replications / 4)
                return await Run(pilots, plan, 4 * cost);
            if (isClear || isHopeless || run.Total.Overrun
                || cost >= Math.Min(MostCost, ShareOfRun * run.CostOf(pilots.Precision)))
                return run;
        }
    }

    /// <param name="cost">What to spend, unless single paths cost more.</param>
    /// <param name="eventLimit">The events after which a replication counts as an overrun, unless the cost allows more.</param>
    public static async Task<PilotRun> Run(PilotContext pilots, Plan plan, double cost, long eventLimit = 1 << 24)
    {
        var replication = plan.Replication();
        double costPerEvent = pilots.Program(plan).CostPerEvent, each = cost / Replications;
        long mostEvents = Math.Max((long)(4 * cost / costPerEvent), Math.Max(eventLimit, 1024 * (plan.Cut.WarmUp ?? 0)));

        // One replication, larger and larger, shows how many paths the cost pays for.
        Tally first;
        for (long paths = plan.Cut.WarmUp is null ? 16 : 1; ; paths *= 4)
        {
            first = await Replicate(paths);
            if (first.Overrun || first.Events * costPerEvent >= each / 4 || paths > each)
                break;
        }

        double perPath = Math.Max(1, first.Events) * costPerEvent / first.Roots;
        long affordable = Math.Max(1, (long)(each / perPath));
        return first.Overrun || perPath + (first.Turns * CostPerTurn) > 2 * cost
            ? new(plan, [first], costPerEvent)
            : new(plan, await Task.WhenAll(Enumerable.Range(0, Replications).Select(_ => Replicate(affordable))), costPerEvent);

        Task<Tally> Replicate(long paths) => replication(pilots.Rounds, paths, mostEvents: mostEvents);
    }

    /// <summary>Takes a change of the plan whose effect is known without running it.</summary>
    public void Revise(Plan plan, double costPerPath, double variance) =>
        (Plan, CostPerPath, Work) = (plan, costPerPath, IsInformative ? Math.Max(variance, 0.05) * costPerPath : Work);

    /// <summary>The plan with the sizes of its replications.</summary>
    /// <param name="fewest">The paths in a replication, if the kernel does not set a least number.</param>
    public Plan Sized(double? fewest = null)
    {
        // Fewer paths than lanes would leave the vectors half empty, unless the model steps one trial at a time anyway.
        fewest ??= Plan.Cut.WarmUp is not null && CostPerEvent > CostPerTurn / 3 ? 1 : 16;
        long Paths(double cost) => (long)Digits.Round(Math.Max(fewest.Value, cost / CostPerPath), 2);
        return Plan with { Paths = Paths(FirstReplication), MostPaths = Paths(LargestReplication) };
    }
}
