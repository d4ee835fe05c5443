namespace RestartCluster.Core.Statistics;

/// <summary>What a run of some length has not sampled, as shares of its rewards and its base.</summary>
internal sealed class Unsampled
{
    /// <summary>A run that has entered some states so often knows their part, and its variance shows it.</summary>
    public const double EnoughEntries = 20;

    /// <summary>Findings are rough, so a run may leave out only this share of its precision.</summary>
    private const double Tolerance = 0.25;

    private readonly (Finding Finding, double Reward, double Base)[] shares;

    /// <param name="reward">The mean of a main trial; zero if none has earned.</param>
    public Unsampled(IEnumerable<Finding> findings, double reward, double @base) => shares =
        [.. findings.Select(f => (f, f.Reward > 0 ? f.Reward / Math.Abs(reward) : 0, f.Base > 0 ? f.Base / @base : 0))];

    public ImmutableArray<Finding> Findings => [.. shares.Select(share => share.Finding)];

    /// <summary>Findings of one name lie within one another, so the largest counts. Those of different names add up.</summary>
    public (double Reward, double Base) After(double paths) => Largest(paths)
        .Aggregate((Reward: 0.0, Base: 0.0), (sum, part) => (sum.Reward + part.Reward, sum.Base + part.Base));

    /// <summary>The parts that are left out after so many paths, the largest first.</summary>
    public IEnumerable<(string Name, double Reward, double Base)> Largest(double paths) => shares
        .Where(share => !(share.Finding.Entries * paths >= EnoughEntries))
        .GroupBy(share => share.Finding.Name)
        .Select(same => (same.Key, Reward: same.Max(share => share.Reward), Base: same.Max(share => share.Base)))
        .OrderByDescending(part => part.Reward + part.Base);

    public bool IsSmall(double paths, double precision) =>
        After(paths) is var (reward, @base) && reward + @base <= Tolerance * precision;

    /// <summary>The fewest paths after which what is left out is small. Infinite if there is no such number.</summary>
    public double PathsNeeded(double precision)
    {
        double[] counts = [0, .. shares.Select(share => 1.001 * EnoughEntries / share.Finding.Entries).Order()];
        int low = 0, high = counts.Length - 1;
        while (low < high)
            (low, high) =
                (low + high) / 2 is var middle && IsSmall(counts[middle], precision) ? (low, middle) : (middle + 1, high);
        return counts[low];
    }
}
