using System.Runtime.CompilerServices;
using RestartCluster.Core.Solving.Graphs;
using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving.Linear;

/// <summary>
/// The expected visits to each state, by Gauss and Seidel's method: sweeps back and forth pass on the probability that waits
/// in each state. If a round of sweeps leaves between a and b times what waited before in every state, so does every later
/// round, and the visits to come are between a / (1 - a) and b / (1 - b) times those of that round (Collatz and Wielandt).
/// </summary>
internal sealed class Visits(Passage passage, Budget budget)
{
    /// <summary>What a sweep takes for each state and move, in nanoseconds.</summary>
    public const double SweepCost = 1.5;

    /// <summary>A round has at least the first number of double sweeps, and one for each so many that came before.</summary>
    private const int FewestSweeps = 2, SweepsPerSweep = 8;

    /// <summary>
    /// Next to states that are dropped a ratio means nothing, so up to so many times as much counts as dropped.
    /// </summary>
    private const double Margin = 1e15;

    private readonly RateMatrix moves = passage.Moves;
    private readonly double[] waiting = [.. passage.Start], before = new double[passage.Moves.Count];
    private readonly double[] all = new double[passage.Moves.Count], latest = new double[passage.Moves.Count];
    private double leastRatio, mostRatio = double.PositiveInfinity, left = 1;
    private int sweeps;

    /// <summary>The state with the most visits in the last round.</summary>
    public int Peak { get; private set; }

    /// <summary>Whether the paths linger, and about where they did in the round before.</summary>
    public bool Lingers { get; private set; }

    /// <summary>Whether some probability was too small to follow.</summary>
    public bool HasDropped { get; private set; }

    public bool IsBounded => mostRatio < 1;

    public void RunRound()
    {
        if (left == 0)
            return;

        int count = Math.Max(FewestSweeps, sweeps / SweepsPerSweep);
        waiting.CopyTo(before, 0);
        Array.Clear(latest);
        for (int sweep = 0; sweep < 2 * count; sweep++)
        {
            budget.Spend(SweepCost * moves.Size);
            Sweep(sweep % 2 == 0 ? 1 : -1);
        }

        sweeps += count;
        Compare(Enclosure.Rounding * moves.Size * count);
    }

    /// <summary>Bounds on what a path earns, but for what was dropped.</summary>
    /// <param name="most">The most that a path can earn from any state.</param>
    public Enclosure Total(double[] reward, double most = double.PositiveInfinity)
    {
        budget.Spend(2 * moves.Count);
        Wide earned = Mass.Mean(all, reward), lately = Mass.Mean(latest, reward);
        var toCome = IsBounded ? lately * (mostRatio / (1 - mostRatio)) : double.PositiveInfinity;
        return new Enclosure(
            earned + (lately * (leastRatio / (1 - leastRatio))), earned + Wide.Min(toCome, (Wide)left * most / Mass.Whole))
            .Widened(Enclosure.Rounding * moves.Size * sweeps);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(int step)
    {
        var (waiting, latest, ends, exits, least) = (this.waiting, this.latest, passage.Ends, moves.Exits, Mass.Least);
        for (int i = step > 0 ? 0 : waiting.Length - 1; (uint)i < (uint)waiting.Length; i += step)
        {
            double mass = waiting[i];
            if (mass == 0)
                continue;
            (waiting[i], latest[i]) = (0, latest[i] + mass);
            if (mass < least)
                HasDropped = true;
            else if (!ends[i])
                moves.Spread(i, mass * (1 / exits[i]), waiting);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compare(double error)
    {
        var (least, most, sum, peak, faint) = (1.0, 0.0, 0.0, 0.0, Margin * Mass.Least);
        double atFormerPeak = sweeps > FewestSweeps && !passage.Ends[Peak] ? latest[Peak] : 0;
        for (int i = 0; i < waiting.Length; i++)
        {
            (all[i], sum) = (all[i] + latest[i], sum + waiting[i]);
            if (latest[i] > peak && !passage.Ends[i])
                (Peak, peak) = (i, latest[i]);
            if (before[i] > faint)
                least = Math.Min(least, waiting[i] / before[i]);
            if (waiting[i] > faint)
                most = Math.Max(most, waiting[i] / before[i]);
            HasDropped |= (waiting[i] > 0 && waiting[i] <= faint) || (before[i] > 0 && before[i] <= faint);
        }

        Lingers = atFormerPeak > peak / 2 && sum > left / 2;
        (leastRatio, mostRatio, left) = (Math.Min(least, most) * (1 - error), most * (1 + error), sum);
    }
}
