using MathNet.Numerics.Distributions;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.CutSets;

/// <summary>
/// The parts into which a tree's failures are broken down: each event and dependency, and then the cut sets that seem likeliest.
/// A failure is shared evenly among the minimal cut sets that hold, and counts for every member of such a set.
/// </summary>
internal sealed class FailureParts
{
    private const int Draws = 2048, Watched = 32, Shown = 10;

    private readonly CutSetSystem system;
    private readonly string[] causes;
    private readonly List<int[]> sets = [];
    private readonly Dictionary<ulong, int> setNumbers = [];

    public FailureParts(CutSetSystem system)
    {
        this.system = system;
        causes = [.. system.Graph.Events.Select(node => node.Source.Name), .. system.Graph.Dependencies.Select(d => d.Name)];
        var (random, set, drawn) = (new ScalarRandom(0), new List<int>(), new List<(double Chance, ulong Key, int[] Causes)>());
        for (int i = 0; i < Draws && double.IsNormal(system.Nominal); i++)
            drawn.Add((system.Sets!.Probability(set, system.Sets.Draw(set, ref random)), Key(set), [.. CausesOf(set).Order()]));
        foreach (var (_, key, members) in drawn.OrderByDescending(d => d.Chance).DistinctBy(d => d.Key).Take(Watched))
        {
            setNumbers[key] = causes.Length + sets.Count;
            sets.Add(members);
        }
    }

    public int Count => causes.Length + sets.Count;

    /// <summary>The parts for which a failure through this set counts.</summary>
    public IEnumerable<int> Of(List<int> set) =>
        setNumbers.TryGetValue(Key(set), out int part) ? CausesOf(set).Append(part) : CausesOf(set);

    /// <summary>From the sums of y and y² over the paths: first of all, and then of those of each part.</summary>
    public Breakdown Estimated(ImmutableArray<double> sums, double confidence)
    {
        double z = Normal.InvCDF(0, 1, (1 + confidence) / 2), total = sums[0], squares = sums[1];
        return Named(part =>
        {
            // Wilson's interval, for as many equal paths as would give the delta method's variance.
            double share = Math.Min(1, sums[2 + (2 * part)] / total), own = sums[3 + (2 * part)];
            double variance = ((own * (1 - share) * (1 - share)) + ((squares - own) * share * share)) / (total * total);
            double paths = share * (1 - share) > 1e-9 && variance > 0 ? share * (1 - share) / variance : total * total / squares;
            double pull = z * z / paths, middle = (share + (pull / 2)) / (1 + pull);
            double reach = Math.Sqrt((pull * share * (1 - share)) + (pull * pull / 4)) / (1 + pull);
            return Estimate.Between(share, Math.Clamp(middle - reach, 0, share), Math.Clamp(middle + reach, share, 1));
        });
    }

    /// <summary>From the lower and the upper bound of each part's share.</summary>
    public Breakdown Solved(ImmutableArray<double> bounds) =>
        Named(part =>
            Estimate.Between((bounds[2 * part] + bounds[(2 * part) + 1]) / 2, bounds[2 * part], bounds[(2 * part) + 1]));

    private Breakdown Named(Func<int, Estimate> shareOf)
    {
        return new(
            [.. Leading(sets.Select((set, i) => new FailureShare([.. set.Select(c => causes[c])], shareOf(causes.Length + i))))
                .Take(Shown)],
            [.. Leading(causes.Select((name, i) => new FailureShare([name], shareOf(i))))]);

        static IEnumerable<FailureShare> Leading(IEnumerable<FailureShare> all) =>
            all.Where(part => part.Share.Value > 0).OrderByDescending(part => part.Share.Value);
    }

    private IEnumerable<int> CausesOf(List<int> set) =>
        set.Select(v => system.Family!.Variables[v].Cause(system.Graph)).OfType<int>();

    // Sets that differ only in orders and claims are one.
    private ulong Key(List<int> set) => CausesOf(set).Aggregate(0UL, (key, cause) => key ^ RandomKey.Child(1, cause));
}
