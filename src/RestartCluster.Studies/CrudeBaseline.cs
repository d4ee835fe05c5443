using System.Diagnostics;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.CutSets;
using RestartCluster.Core.Plans;
using RestartCluster.Formats.Results;

namespace RestartCluster.Studies;

/// <summary>A moment of crude simulation after a run, for the comparisons that the run's own counts cannot give.</summary>
internal static class CrudeBaseline
{
    private const int Repeats = 3;
    private const long FewestEvents = 1 << 14, MostEvents = 1 << 26, EventsForLengths = 1 << 21;

    private static readonly TimeSpan LongEnough = TimeSpan.FromMilliseconds(20);

    public static NamedResult Apply(Experiment experiment, NamedResult answer)
    {
        // Crude paths of a large tree would take far longer than the run that forced its cut sets.
        if (answer.Result is not
            { Method: not (Plan.Crude or CutSetMethod.Word), Plan: { } request, Estimate.Precision: > 0 } result)
            return answer;
        var (runner, plan) = (experiment.CreateRunner(), experiment.Catalog.PlanOf(request)!);
        var crude = new Plan(plan.Cut);
        if (Efficiency.Of(result) is not null)
        {
            double seconds = SecondsPerEvent(runner, runner.Solve(plan, CancellationToken.None));
            return answer with { Overhead = seconds / SecondsPerEvent(runner, crude) };
        }

        // Where a path hits at most once, the estimate and the length of a crude path give the hits per crude event.
        double? hitsPerBase = experiment.Measure switch
        {
            Reach { IsComplement: false } => result.Estimate.Value,
            MeanTime => 1 / result.Estimate.Value,
            _ => null,
        };
        if (hitsPerBase is null)
            return answer;
        var tally = Run(runner, crude, EventsForLengths);
        double hitProbability = hitsPerBase.Value * (experiment.Measure is Reach ? tally.Roots : tally.Base) / tally.Events;
        return answer with { MeasuredGain = hitProbability is > 0 and < 1 ? Efficiency.GainOf(result, hitProbability) : null };
    }

    // The fastest of a few tries is the one that neither the compiler nor another process disturbed.
    private static double SecondsPerEvent(UnitRunner runner, Plan plan)
    {
        var times = new List<double>();
        for (long events = FewestEvents; times.Count < Repeats;)
        {
            var clock = Stopwatch.StartNew();
            var tally = Run(runner, plan, events);
            if (events >= MostEvents || (events > FewestEvents && clock.Elapsed >= LongEnough))
                times.Add(clock.Elapsed.TotalSeconds / tally.Events);
            else
                events *= 4;
        }

        return times.Min();
    }

    private static Tally Run(UnitRunner runner, Plan plan, long events) =>
        runner.Run(new(plan, Key: 1, Roots: events, SavedStates.None) { MostEvents = events }, CancellationToken.None)
            .Outcome.Tally;
}
