using static RestartCluster.Core.Validation.InvalidExperimentException;

namespace RestartCluster.Core.Models.Laws;

/// <summary>One of some measured times, each as likely as any other.</summary>
internal sealed record Empirical : Law
{
    private readonly double[] sorted;
    private readonly Lazy<double[]> partialSums;

    public Empirical(IEnumerable<double> values)
    {
        sorted = [.. values];
        Array.Sort(sorted);
        double mean = Mean = sorted.Sum() / sorted.Length;
        Variability = sorted.Sum(value => ((value / mean) - 1) * ((value / mean) - 1)) / sorted.Length;
        partialSums = new(() =>
        {
            double sum = 0;
            return Array.ConvertAll(sorted, value => sum += value);
        });
    }

    /// <summary>In rising order, with repeats.</summary>
    public ReadOnlySpan<double> Values => sorted;

    public override double Mean { get; }

    public override double Variability { get; }

    public override bool HasAtoms => true;

    public override void Validate(string place)
    {
        Require(sorted.Length > 0, $"{place}/values", "there must be at least one value");
        Require(!(sorted[0] < 0), $"{place}/values", $"a time cannot be negative, but one is {sorted[0]}");
        RequirePositive(Mean, $"{place}/values", "the mean of the values");
    }

    public override double Hazard(double time) => Ieee.Log((double)sorted.Length / CountAbove(time));

    public override double TimeAt(double hazard) => AmongLargest(sorted.Length, hazard);

    public override double Remaining(double age, double exposure) => Due(age, exposure) - age;

    /// <summary>One of the values above the age, or the age itself if there is none. At age 0 the zeros count as well.</summary>
    /// <param name="exposure">A draw from the unit exponential law.</param>
    public double Due(double age, double exposure) =>
        (age == 0 ? sorted.Length : CountAbove(age)) is > 0 and var count ? AmongLargest(count, exposure) : age;

    /// <summary>A value that is drawn in proportion to its length.</summary>
    /// <param name="uniform">A draw from 0 to 1.</param>
    public double LengthBiased(double uniform) =>
        sorted[Math.Min(FirstAbove(partialSums.Value, uniform * partialSums.Value[^1]), sorted.Length - 1)];

    private double AmongLargest(int count, double exposure) =>
        sorted[sorted.Length - 1 - Math.Min(count - 1, (int)(count * Ieee.Exp(-exposure)))];

    private int CountAbove(double time) => sorted.Length - FirstAbove(sorted, time);

    private static int FirstAbove(double[] rising, double bound)
    {
        int low = 0, high = rising.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = rising[middle] > bound ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
