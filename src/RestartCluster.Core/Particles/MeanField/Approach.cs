using RestartCluster.Core.Particles.Sites;

namespace RestartCluster.Core.Particles.MeanField;

/// <summary>
/// How a chain comes to an event at a fixed time, in the mean field: the chance of the event from a state is taken as a
/// product of one value for each site. Each site is solved in turn, given the mean factors of the others, until they agree.
/// </summary>
internal sealed class Approach
{
    /// <summary>
    /// The last slice, in events of the event's fastest site, and how much longer each is than the one after it.
    /// </summary>
    private const double LastSlice = 0.25, Growth = 1.06;

    /// <summary>The share of a change that a sweep takes.</summary>
    private const double Damping = 0.7;

    /// <summary>The change that is too small to pass on, for the whole event and for the least part of it.</summary>
    private const double Finest = 0.002, Coarsest = 0.04;

    /// <summary>
    /// ln of the second moment that the start may give a weight, and how much longer the way is made if it is more.
    /// </summary>
    private const double StartVariance = 0.7, Longer = 1.2;

    /// <summary>The weight of paths to the event that a site's range may cut off.</summary>
    private const double MostPressure = 1e-4;

    private const int MostSweeps = 40, MostSlices = 600, IdleEvents = 10;

    private readonly SiteChain chain;
    private readonly Equilibrium equilibrium;
    private readonly SiteEvent goal;
    private readonly double[][] starts, lawsAtEnd;
    private readonly double[] unsettled;
    private readonly int[] counts, order;
    private readonly List<SiteEquations> room = [];
    private readonly double last, tolerance;

    /// <param name="size">About the event's probability, and its share of the answer. A small part needs no fine guide.</param>
    /// <param name="horizon">The time from the initial state to the end, or null for a start in the long run.</param>
    public Approach(
        SiteChain chain, Equilibrium equilibrium, SiteEvent goal, (double Probability, double Share) size, double? horizon,
        CancellationToken token)
    {
        (this.chain, this.equilibrium, this.goal) = (chain, equilibrium, goal);
        starts = horizon is null ? equilibrium.Laws : [.. chain.Sites.Select(Initial)];
        double least = MostPressure * size.Probability;
        tolerance = Math.Min(Finest / Math.Sqrt(size.Share), Coarsest);
        counts = [.. chain.Sites.Select((_, i) => Range(i, horizon is null || least < MostPressure * MostPressure ? least : 0))];
        lawsAtEnd = [.. counts.Select((count, i) => horizon is null ? starts[i][..count] : Vague(i)[..count])];
        (Courses, unsettled) = (new SiteCourse[counts.Length], new double[counts.Length]);
        // An event that always holds has no sites. Its slices only space the starts.
        double fastest = goal.Sites.Select(i => equilibrium.FastestRate(i, counts[i])).DefaultIfEmpty().Max() is > 0 and var rate
            ? rate
            : equilibrium.TotalRate * LastSlice / IdleEvents;
        last = Math.Min(LastSlice / fastest, horizon / 64 ?? double.MaxValue);
        Lengthen(horizon ?? (16 * last), isExact: horizon is not null);
        // From a fixed start no site is in its long run.
        if (horizon is not null)
            Array.Fill(unsettled, 1);
        // The sites nearest to the event come first, so that one sweep carries a change far upstream.
        order = SiteChain.Closure(chain.Neighbours, goal.Sites);
        Settle(mayLengthen: horizon is null, token);
    }

    /// <summary>From the last to the first.</summary>
    public List<Slice> Slices { get; } = [];

    /// <summary>By site; null for one that the way to the event leaves as it is.</summary>
    public SiteCourse?[] Courses { get; }

    public double Time => Slices.Sum(slice => slice.Length);

    /// <summary>Makes it last just so long, if it is shorter.</summary>
    public void Extend(double time, CancellationToken token)
    {
        if (time <= Time)
            return;
        Lengthen(time, isExact: true);
        Settle(mayLengthen: false, token);
    }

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
        return site.WholeRows(count + site.Band);
    }

    private void Lengthen(double time, bool isExact)
    {
        for (double left = time - Time; left > 1e-9 * time; left -= Slices[^1].Length)
        {
            double length = Slices.Count == 0 ? last : Growth * Slices[^1].Length;
            Slices.Add(new(isExact && left < 1.5 * length ? left : length, [.. equilibrium.Means], [.. equilibrium.Means]));
        }
        for (int i = 0; i < counts.Length; i++)
            unsettled[i] = Courses[i] is not null || goal.Sites.Contains(i) ? 1 : unsettled[i];
    }

    private void Settle(bool mayLengthen, CancellationToken token)
    {
        for (int sweep = 0; sweep < MostSweeps && unsettled.Any(change => change > tolerance); sweep++)
        {
            Solve(order.Where(i => unsettled[i] > tolerance || (goal.Sites.Length > 1 && goal.Sites.Contains(i))), token);
            while (mayLengthen && Slices.Count < MostSlices && Array.ConvertAll(order, VarianceAtStart) is var variances
                && variances.Sum() > StartVariance)
            {
                Lengthen(Longer * Time, isExact: false);
                Solve(order.Where((_, at) => variances[at] >= variances.Max() / 8), token);
                sweep = Math.Min(sweep, MostSweeps / 2);
            }
        }
    }

    private void Solve(IEnumerable<int> sites, CancellationToken token)
    {
        var atEnd = goal.Chances(lawsAtEnd);
        foreach (int i in sites)
        {
            token.ThrowIfCancellationRequested();
            var course = Courses[i] = Courses[i]?.Count == counts[i] ? Courses[i]! : new(chain, i, counts[i]);
            double change = course.Solve(Slices, atEnd.GetValueOrDefault(i), starts[i], Damping, room);
            (lawsAtEnd[i], unsettled[i]) = (course.LawAtEnd, (1 - Damping) * change);
            foreach (int j in chain.Neighbours[i])
                unsettled[j] = Math.Max(unsettled[j], Damping * change);
            if (course.Pressure < MostPressure)
                continue;
            (counts[i], unsettled[i]) = (chain.Sites[i].WholeRows(3 * counts[i] / 2), 1);
            Array.Resize(ref lawsAtEnd[i], counts[i]);
        }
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
        return mean > 0 ? Ieee.Log(square) : 0;
    }
}
