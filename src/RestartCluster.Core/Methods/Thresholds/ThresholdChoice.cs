using RestartCluster.Core.Expressions;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Plans;

namespace RestartCluster.Core.Methods.Thresholds;

/// <summary>Chooses from measured levels the thresholds and retrials that the user left open.</summary>
internal static class ThresholdChoice
{
    /// <summary>How much rarer each level is than the one below, where the importance allows. Efficiency is flat here.</summary>
    private const double Ratio = 3;

    /// <param name="largestRise">The most that one step adds to the importance.</param>
    public static SplittingLevels Complete(PlanRequest given, LevelProbabilities measured, double largestRise)
    {
        var (retrials, randomised) = (given.Get(SplittingLevels.RetrialsSetting), given.Get(SplittingLevels.RandomisedSetting));
        var thresholds = given.Get(SplittingLevels.ThresholdsSetting)
            ?? (retrials is null ? Choose(measured, largestRise) : ForRetrials(measured, retrials.Value));
        return new(thresholds, retrials ?? RetrialChoice.For(measured, thresholds, randomised == true), randomised);
    }

    /// <summary>ln of the events at or above each threshold, for each event of the main trials.</summary>
    public static double[] LogEffort(SplittingLevels splits, LevelProbabilities measured)
    {
        double logTrials = 0;
        return [.. splits.Thresholds.Zip(
            splits.RetrialsByThreshold, (t, r) => measured.LogShare(t) + (logTrials += Ieee.Log(r)))];
    }

    /// <summary>Thresholds about twice as rare as one another, to choose from.</summary>
    public static ImmutableArray<double> Close(LevelProbabilities measured) =>
        [.. Evenly(measured, (int)(Depth(measured) / Ieee.Log(2)))
            .Select(threshold => measured.IsWhole ? Math.Ceiling(threshold - 1e-3) : threshold)
            .Distinct()];

    /// <summary>So many thresholds, each as much rarer than the one before.</summary>
    public static ImmutableArray<double> Evenly(LevelProbabilities measured, int count) =>
        At(measured, Enumerable.Range(1, count).Select(i => Depth(measured) * i / count));

    /// <summary>The thresholds that r_i trials just make up for.</summary>
    public static ImmutableArray<double> ForRetrials(LevelProbabilities measured, ImmutableArray<double> retrials)
    {
        if (retrials is [var same])
        {
            double count = same > 1 ? Math.Round(Depth(measured) / Ieee.Log(same)) : 1;
            retrials = [.. Enumerable.Repeat(same, (int)Math.Clamp(count, 1, SplittingLevels.MostThresholds))];
        }

        double logTrials = 0;
        return At(measured, retrials.Select(r => logTrials += Ieee.Log(r)));
    }

    private static double Depth(LevelProbabilities measured) => measured.Levels[0].LogSteps - measured.Levels[^1].LogSteps;

    // The thresholds that are rarer than level 0 by e to these powers. They rise even where the measured levels do not.
    private static ImmutableArray<double> At(LevelProbabilities measured, IEnumerable<double> depths)
    {
        var thresholds = new List<double>();
        foreach (double threshold in depths.Select(depth => Digits.Down(measured.ImportanceAt(-depth), 6)))
        {
            bool rises = thresholds is not [.., var last] || threshold > last;
            thresholds.Add(rises ? threshold : Digits.Up(thresholds[^1] + (1e-4 * Math.Max(1, Math.Abs(thresholds[^1]))), 6));
        }

        return [.. thresholds];
    }

    // Even gaps make a level cheap to compute, so they are used unless the log probabilities are far from a line.
    private static ImmutableArray<double> Choose(LevelProbabilities measured, double largestRise)
    {
        var levels = measured.Levels[1..];
        ImmutableArray<double> found = [.. levels.Select(level => Digits.Down(level.Threshold, 6)).Distinct()];
        (double Width, double Fall)[] spans =
            [.. levels.Zip(levels.Skip(1), (low, high) => (high.Threshold - low.Threshold, low.LogSteps - high.LogSteps))];
        double width = spans.Sum(span => span.Width), fall = spans.Sum(span => span.Fall);
        if (spans.Length < 2 || !(fall > 0) || spans.Any(span => !(span.Width > 0)))
            return found;

        // A gap no smaller than a step spares the kernel the jumps over several thresholds.
        double gap = width * Ieee.Log(Ratio) / fall, first = levels[0].Threshold;
        double least = largestRise < 2 * gap ? largestRise : 0;
        if (Lattice(measured, [.. spans.Select(span => span.Width)], largestRise) is { } step)
        {
            // Just below its points, so that rounding never hides one.
            gap = Digits.Up(step * Math.Max(Math.Max(1, Math.Round(gap / step)), Math.Ceiling((least / step) - 1e-3)), 7);
            first = measured.IsWhole ? first : Digits.Down(first - (0.01 * step), 6);
        }
        else if (fall / spans.Length > Ieee.Log(12))
        {
            // The pilot wanted closer levels and found none, so the importance takes few values.
            return found;
        }
        else
        {
            gap = Digits.Up(Math.Max(gap, least), 3);
            first = gap * Math.Ceiling((first / gap) - 0.25);
        }

        int count = (int)(((levels[^1].Threshold - first) / gap) + 1.001);
        return count < 1 || spans.Any(span => gap > 1.01 * span.Width && span.Fall * gap / span.Width > Ieee.Log(20))
            ? found
            : [.. Enumerable.Range(0, count).Select(i => Digits.Round(first + (i * gap), 12))];
    }

    // The distance between the values that the importance takes, if they are evenly spaced.
    private static double? Lattice(LevelProbabilities measured, double[] widths, double largestRise) =>
        new[] { largestRise, measured.IsWhole ? 1 : widths.Min() }
            .Where(step => widths.All(width => width > step / 2 && Math.Abs(Math.IEEERemainder(width, step)) < 1e-3 * step))
            .Select(step => (double?)step)
            .FirstOrDefault();
}
