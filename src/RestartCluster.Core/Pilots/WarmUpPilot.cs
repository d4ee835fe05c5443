using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Pilots;

/// <summary>
/// Decides how to cut a very long path into independent pieces: into cycles if some state recurs often, and otherwise into
/// segments, each after a warm-up long enough to forget the start.
/// </summary>
internal static class WarmUpPilot
{
    private const int Paths = 256, Samples = 2048, FirstSteps = 64, ShortestSegment = 2000;

    /// <summary>A state recurs often enough if one step in so many finds it, and plainly so at one in that many.</summary>
    private const int LongestCycle = 400, ShortCycle = 12;

    /// <summary>What is left of the start when it can no longer be seen is raised to this power by the warm-up.</summary>
    private const int SafetyFactor = 6;

    private const string CheckLoads = "It may have no steady state: see whether 'restartsim check' shows a load near 1.";

    /// <summary>The regeneration state or the warm-up that the measure needs, if any.</summary>
    public static async Task<PathCut> Run(PilotContext pilots)
    {
        var cut = pilots.Cut;
        bool isMeanTime = pilots.Measure.Form == AnswerForm.Reciprocal;
        if (!pilots.Measure.MayBeCut || cut.IsCut)
            return cut;

        double[] initial = [.. cut.Start(pilots.Model)];
        double? settlingTime = pilots.Source.SettlingTime(pilots.Measure.Observe(cut));
        var paths = new PlainPaths(pilots, pilots.Plain);
        var earlier = await paths.Start(FirstSteps);
        for (long steps = FirstSteps; ; steps *= 4)
        {
            // Paths that meet the event this soon need no cutting, unless it is forced failures that lead them there.
            if (earlier.Entrances.Count < Paths / 2)
                return pilots.Model.Regenerates(initial) ? new(Named(pilots, initial)) : cut;
            var later = await paths.GoOn(earlier, 3 * steps);
            double warmUpTime = SafetyFactor * steps * later.Tally.Base / later.Tally.Events;
            bool isSettled = Enumerable.Range(0, initial.Length).All(i => Agree(earlier.Entrances, later.Entrances, i))
                && !(warmUpTime < settlingTime);
            bool isLast = isSettled || 4 * steps * SafetyFactor > LongRun.LongestWarmUp;

            // Until the start is forgotten, a state may be frequent only because every path passes through it.
            if (Recurring(pilots, later.Samples, initial, isLast ? LongestCycle : ShortCycle) is { } state)
                return new(Named(pilots, state));
            if (isLast && isMeanTime && !(isSettled && settlingTime is not null && await IsFarOff(pilots, paths, later, steps)))
                return cut;
            if (isLast)
                return WithWarmUp(pilots, steps, isSettled);
            pilots.Progress = $"After {4 * steps:N0} events the model had not yet forgotten its start.";
            earlier = later;
        }
    }

    /// <summary>
    /// A run needs some hundreds of paths, however long each is. Splitting adds far more events to a segment than its warm-up
    /// has, so a long warm-up gets a short segment, unless the precision needs the events anyway.
    /// </summary>
    public static PathCut Segments(PilotContext pilots, long warmUp)
    {
        double steps = Digits.Round(Math.Max(warmUp / 8, ShortestSegment) * Math.Max(1, Ieee.Pow(0.05 / pilots.Precision, 2)), 2);
        bool isShorter = pilots.Measure.IsLongRun && steps < LongRun.SegmentPerWarmUp * warmUp;
        return new(WarmUp: warmUp) { Segment = isShorter ? (long)steps : null };
    }

    // Segments leave out how a path begins, which changes a mean time by at most a third of a warm-up. That is a tenth of the
    // precision if so few paths meet the event in this many steps.
    private static async Task<bool> IsFarOff(PilotContext pilots, PlainPaths paths, Outcome walked, long steps)
    {
        const int Survivors = Paths - 10;
        double more = 30 * SafetyFactor * steps / pilots.Precision / Paths;
        for (; more > 0 && walked.Entrances.Count >= Survivors; more -= LongRun.LongestWarmUp)
            walked = await paths.GoOn(walked, (long)Math.Clamp(more, FirstSteps, LongRun.LongestWarmUp));
        return walked.Entrances.Count >= Survivors;
    }

    private static PathCut WithWarmUp(PilotContext pilots, long steps, bool isSettled)
    {
        long warmUp = steps * SafetyFactor;
        if (isSettled)
            pilots.Notes.Add($"No state recurs often, so each path warms up for {warmUp:N0} events before it counts.");
        else
            pilots.Warnings.Add($"After {4 * steps:N0} events the model still remembers its start. {CheckLoads}");
        return Segments(pilots, warmUp);
    }

    // The initial state is preferred where it is nearly as frequent as any, because it reads best in the plan.
    private static double[]? Recurring(PilotContext pilots, SavedStates samples, double[] initial, int longestCycle) =>
        LevelProbabilities
        .Variables(samples, initial.Length, samples.Count)
        .GroupBy(state => new string(MemoryMarshal.Cast<double, char>(state)))
        .Where(same => same.Count() * longestCycle >= samples.Count && pilots.Model.Regenerates(same.First()))
        .MaxBy(same => same.Count() * (same.First().SequenceEqual(initial) ? 3 : 1))
        ?.First();

    private static bool Agree(SavedStates earlier, SavedStates later, int column)
    {
        var (meanA, varianceA) = Enumerable.Range(0, earlier.Count).Select(row => (double)earlier[row][column]).MeanVariance();
        var (meanB, varianceB) = Enumerable.Range(0, later.Count).Select(row => (double)later[row][column]).MeanVariance();

        // A variable that seldom moves has a variance too noisy to compare.
        return Math.Abs(meanA - meanB) <= 3.5 * Math.Sqrt((varianceA + varianceB) / Paths) && varianceB <= (2.5 * varianceA) + 1;
    }

    private static ImmutableSortedDictionary<string, double> Named(PilotContext pilots, double[] state) => pilots.Model.Variables
        .Zip(state)
        .Where(variable => variable.Second != variable.First.Initial || !variable.First.Name.Contains('.'))
        .ToImmutableSortedDictionary(variable => variable.First.Name, variable => variable.Second, StringComparer.Ordinal);

    /// <summary>Runs the paths plainly, a stretch at a time.</summary>
    private sealed class PlainPaths(PilotContext pilots, Plan plan)
    {
        private readonly int stepsColumn = pilots.Program(plan, isStage: true).Columns.IndexOf(StageBranching.Steps);

        public async Task<Outcome> Start(long steps) => await GoOn(await Run(Paths, SavedStates.None, 1), steps);

        // Phases of a service come round with a period. Paths that all took as many steps would show it for ever.
        public Task<Outcome> GoOn(Outcome from, long steps)
        {
            var (staggered, random) = (from.Entrances.Slice(0, from.Entrances.Count), new ScalarRandom(pilots.Rounds.NextKey()));
            for (int row = 0; row < staggered.Count; row++)
                staggered.Words[(row * staggered.Width) + stepsColumn] = random.Below(steps / 4) - (steps / 4);
            return Run(0, staggered, steps - (steps / 4));
        }

        private Task<Outcome> Run(long roots, SavedStates saved, long steps) => pilots.Rounds.Run(new(plan, 0, roots, saved)
        {
            Stage = new(double.NegativeInfinity, double.PositiveInfinity) { MostSteps = steps },
            Samples = Samples,
        });
    }
}
