using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>
/// How a chain comes to an event at a fixed time, in the mean field: the chance of the event from a state is taken as a
/// product of one value for each site. Each site is solved in turn, given the mean factors of the others, until they agree.
/// </summary>
internal sealed class Approach
{
    /// <summary>The last slice, in events of the event's fastest site, and how much longer each is than the one after it.</summary>
    private static readonly double LastSlice = 0.25, Growth = 1.06;

    /// <summary>The share of a change that a sweep takes, and the change that is too small to pass on.</summary>
    private static readonly double Damping = 0.6, Tolerance = 0.002;

    /// <summary>The variance of the log weight that may come from the start, and the weight that a site's range may cut off.</summary>
    private static readonly double StartVariance = 0.7, MostPressure = 1e-4;

    private static readonly int MostSweeps = 40, MostSlices = 600;

    private readonly SiteChain chain;
    private readonly Equilibrium equilibrium;
    private readonly SiteEvent goal;
    private readonly double[][] starts, lawsAtEnd;
    private readonly double[] unsettled;
    private readonly int[] counts, order;

    /// <param name="horizon">The time from the initial state to the end, or null for a start in the long run.</param>
    public Approach(SiteChain chain, Equilibrium equilibrium, SiteEvent goal, double? horizon, CancellationToken token)
    {
        (this.chain, this.equilibrium, this.goal) = (chain, equilibrium, goal);
        starts = horizon is null ? equilibrium.Laws : [.. chain.Sites.Select(Initial)];
        goal.Chances(equilibrium.Laws, out double probability);
        counts = [.. chain.Sites.Select((site, i) => horizon is null ? Range(i, MostPressure * probability) : site.Count)];
        lawsAtEnd = [.. counts.Select((count, i) => horizon is null ? starts[i][..count] : Vague(i))];
        // The sites nearest to the event come first, so that one sweep carries a change far upstream.
        order = SiteChain.Closure(chain.Neighbours, goal.Sites);
        (Courses, unsettled) = (new SiteCourse[counts.Length], new double[counts.Length]);
        double fastest = goal.Sites.Select(i => equilibrium.FastestRate(i, counts[i])).Append(1e-9 * equilibrium.TotalRate).Max();
        double last = Math.Min(LastSlice / fastest, horizon / 64 ?? double.MaxValue);
        Lengthen(horizon ?? (16 * last), last, isExact: horizon is not null);
        for (int sweep = 0; sweep < MostSweeps && unsettled.Any(change => change > Tolerance); sweep++)
        {
            token.ThrowIfCancellationRequested();
            Sweep();
            if (horizon is null && Slices.Count < MostSlices && Enumerable.Range(0, counts.Length).Sum(VarianceAtStart) is var variance
                && variance > StartVariance)
            {
                Lengthen((variance > -Math.Log(2 * MostPressure) ? 1.6 : 1.2) * Time, last, isExact: false);
                sweep = Math.Min(sweep, MostSweeps / 2);
            }
        }
    }

    /// <summary>From the last to the first.</summary>
    public List<Slice> Slices { get; } = [];

    /// <summary>By site; null for one that the way to the event leaves as it is.</summary>
    public SiteCourse?[] Courses { get; }

    public double Time => Slices.Sum(slice => slice.Length);

    private static double[] Initial(Site site) => [.. site.States.Select((_, x) => x == site.Start ? 1.0 : 0)];

    // Before its course is known, a site may end anywhere.
    private double[] Vague(int i) => [.. equilibrium.Laws[i].Select(chance => chance + 1e-6)];

    // Paths to the event are in a state no more often than all paths, so states far rarer than the event cannot matter.
    private int Range(int i, double least)
    {
        var (site, law) = (chain.Sites[i], equilibrium.Laws[i]);
        int count = site.Count;
        for (double beyond = 0; count > site.Start + 1 && (beyond += law[count - 1]) < least;)
            count--;
        return Math.Min(site.Count, count + site.Band);
    }

    private void Lengthen(double time, double last, bool isExact)
    {
        for (double left = time - Time; left > 1e-9 * time; left -= Slices[^1].Length)
        {
            double length = Slices.Count == 0 ? last : Growth * Slices[^1].Length;
            Slices.Add(new(isExact && left < 1.5 * length ? left : length, [.. equilibrium.Means], [.. equilibrium.Means]));
        }
        for (int i = 0; i < counts.Length; i++)
            unsettled[i] = Courses[i] is not null || isExact || goal.Sites.Contains(i) ? 1 : unsettled[i];
    }

    private void Sweep()
    {
        var atEnd = goal.Chances(lawsAtEnd, out _);
        foreach (int i in order)
        {
            if (unsettled[i] > Tolerance || (goal.Sites.Length > 1 && atEnd.ContainsKey(i)))
                Solve(i, atEnd.GetValueOrDefault(i));
        }
    }

    private void Solve(int i, double[]? atEnd)
    {
        var course = Courses[i] = Courses[i]?.Count == counts[i] ? Courses[i]! : new(chain, i, counts[i]);
        double change = course.Solve(Slices, atEnd, starts[i], Damping, []);
        (lawsAtEnd[i], unsettled[i]) = (course.LawAtEnd, (1 - Damping) * change);
        foreach (int j in chain.Neighbours[i])
            unsettled[j] = Math.Max(unsettled[j], Damping * change);
        if (course.Pressure < MostPressure)
            return;
        (counts[i], unsettled[i]) = (Math.Min(chain.Sites[i].Count, 3 * counts[i] / 2), 1);
        Array.Resize(ref lawsAtEnd[i], counts[i]);
    }

    private double VarianceAtStart(int i)
    {
        if (Courses[i] is not { Values: [.., var values] })
            return 0;
        double mean = 0, square = 0;
        for (int x = 0; x < values.Length; x++)
            mean += starts[i][x] * values[x];
        // Starts that no run would meet count for what they add to the mean, and not to the variance.
        for (int x = 0; x < values.Length; x++)
            square += starts[i][x] * values[x] / mean * Math.Min(values[x] / mean, 1 / MostPressure);
        return Math.Log(square);
    }
}
