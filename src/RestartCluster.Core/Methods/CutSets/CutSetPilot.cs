using RestartCluster.Core.CutSets;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Methods.CutSets;

/// <summary>Runs a tree briefly as it is, and with forced failures, and takes the cheaper.</summary>
internal sealed class CutSetPilot(PilotContext pilots)
{
    private const int Replications = 32;

    /// <summary>
    /// What a first look may cost, in about nanoseconds, and what the last may. Each is eight times the one before.
    /// </summary>
    private const double FirstLook = 1e7, LastLook = 7e8;

    /// <summary>A path may take so many events in a look.</summary>
    private const long LongestPath = 1 << 20;

    /// <summary>
    /// Sets are drawn by an upper guess of what they add. If fewer paths than this share fail, those that never do may still add
    /// more than the others.
    /// </summary>
    private const double FewestHits = 0.002;

    /// <summary>The share of the precision that a known bias may take.</summary>
    private const double Bias = 0.1;

    private const double UsualPrecision = 0.05;

    /// <summary>A look is worth taking if the run would cost so many times as much.</summary>
    private const double Repay = 10;

    /// <summary>Of a look's estimate. Beyond it one or two replications make most of the variance.</summary>
    private const double MostSkew = 0.6;

    private readonly CutSetSystem system = CutSetSystem.Of(pilots.Model, pilots.Measure)!;

    public async Task<Candidate?> Run()
    {
        if (system.Family?.Root == DecisionDiagram.Zero)
        {
            pilots.SetImpossible("the tree has no cut set whose members can all fail");
            return null;
        }

        if (!system.Target.IsFirstPassage && TreeTimes.WhyUnsettled(system.Graph, startsAged: true) is { } why)
        {
            pilots.Progress = $"The method {CutSetMethod.Word} does not suit this tree: {why}, so the long run is too far off.";
            return null;
        }

        bool? forces = pilots.Given.Get(CutSetMethod.Forcing);
        string? objection = forces == false ? "'forcing' is false" : system.Objection;
        PilotRun? best = null;
        for (double cost = FirstLook; cost < LastLook && !IsSettled(best, cost); cost *= 8)
        {
            // The guide's guess errs on the high side, so a look that it says would see nothing is spared.
            bool isTooRare = forces is null && system.Family is not null && system.Nominal * cost < 1;
            best = forces == true || isTooRare ? null : await Look(new(false), cost);
            if (objection is null && !(best?.CostOf(pilots.Precision) < Candidate.Instant)
                && await Look(new(true), cost) is { } forced && (objection = Doubt(forced)) is null
                && !(best?.Work < forced.Work))
                best = forced;
        }

        pilots.Progress = $"The method {CutSetMethod.Word} does not suit this tree: failures are rare, and "
            + (objection is null ? "too few of the forced paths fail." : $"cannot be forced, since {objection}.");
        if (best is null)
            return null;
        var plan = best.Sized(fewest: 1);
        long paths = PathsForUnseen(best) / plan.FewestContributors;
        best.Revise(
            plan with { Paths = Math.Max(plan.Paths, paths), MostPaths = Math.Max(plan.MostPaths, paths) },
            best.CostPerPath,
            best.Work / best.CostPerPath);
        return new(plan.ChangesRates ? "to force the failures of one cut set on each path" : "to run the tree as it is", best);
    }

    // A skewed run understates its variance, and a costly one repays a closer look at the other plan.
    private bool IsSettled(PilotRun? best, double nextLook) =>
        best?.CostOf(Math.Max(pilots.Precision, UsualPrecision)) < nextLook * (best?.Ratio.Skew > MostSkew ? 1 / Repay : Repay);

    // The mean time is one over the rate of failure only if it is far longer than the start matters.
    private string? Doubt(PilotRun forced) => system.Target.Kind == TreeQuestion.MeanTime
        && forced.Ratio.Value * TreeTimes.Memory(system.Graph) > Bias * pilots.Precision
            ? "the system has no constant rate of failure over so short a mean time"
            : null;

    // What n paths never show has a chance of up to 3 / n on each, and must add less than the precision.
    private long PathsForUnseen(PilotRun run)
    {
        double ratio = run.Ratio.Value, weight = ratio * (system.Target.Kind == TreeQuestion.MeanTime ? system.Horizon : 1);
        double chance = run.Plan.ChangesRates
            ? system.Sets!.LeastChance(pilots.Precision * weight)
            : pilots.Precision / MostOfOnePath(ratio);
        return (long)Math.Min(1e13, 3 / chance);
    }

    // What a plain path can add, in answers: the longest outage, or the longest life if an order or a toss may leave
    // only that to end it.
    private double MostOfOnePath(double ratio)
    {
        var graph = system.Graph;
        bool mayEscape = graph.Gates.Any(gate => gate is { IsPriority: true } or { Kind: GateKind.Mutex })
            || graph.Events.Any(node => node.Source.Probability > 0) || graph.Dependencies.Any(d => d.Probability < 1);
        return system.Target.Kind switch
        {
            TreeQuestion.Unavailability => Math.Min(1, TreeTimes.LongestStay(graph) / system.Horizon) / ratio,
            TreeQuestion.MeanTime when mayEscape => TreeTimes.Unordered(graph, system.Target.Node) * ratio,
            _ => 0,
        };
    }

    // Null if it says nothing of the variance.
    private async Task<PilotRun?> Look(CutSetPlan plan, double cost)
    {
        var first = await Replicate(4, (long)Math.Min(cost / EventCost, 4 * LongestPath));
        long paths = (long)Math.Max(1, cost / Replications / (Cost(first) / first.Roots));
        if (first.Overrun)
            return null;
        var tallies = await Task.WhenAll(Enumerable.Range(0, Replications).Select(_ => Replicate(paths, paths * LongestPath)));
        var run = new PilotRun(plan, tallies, tallies.Sum(Cost) / tallies.Sum(tally => tally.Events));
        if (!run.IsInformative || (plan.Forces && run.Total.Hits < FewestHits * run.Total.Roots))
            return null;
        double ofUnseen = PathsForUnseen(run) * Ieee.Pow(pilots.Precision / 2, 2);
        run.Revise(plan, run.CostPerPath, Math.Max(run.Work / run.CostPerPath, ofUnseen));
        return run;

        Task<Tally> Replicate(long count, long mostEvents) => plan.Replication()(pilots.Rounds, count, mostEvents: mostEvents);

        // Measured: a start draws every life, and a forced path also its schedule.
        double Cost(Tally tally) =>
            (tally.Events * EventCost) + (tally.Roots * ((30.0 * system.Graph.Events.Length) + (plan.Forces ? 8000 : 0)));
    }

    private double EventCost => 100 + (2 * system.Graph.Events.Length);
}
