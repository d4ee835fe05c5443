using System.Runtime.CompilerServices;
using RestartCluster.Core.Solving.Graphs;
using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving.Transient;

/// <summary>
/// A chain as steps of one clock: unit steps in discrete time, and otherwise those of a Poisson stream that is faster than
/// every state (Jensen's method). All terms are positive, so the error is relative however small a probability is.
/// </summary>
internal sealed class Uniformisation
{
    /// <summary>What a step takes for each state and move, in nanoseconds.</summary>
    public const double StepCost = 1.3;

    /// <summary>The stream is this much faster than the fastest state, so that a chance of staying keeps its digits.</summary>
    private const double Headroom = 1.02;

    /// <summary>The series is tested for its end after every so many terms.</summary>
    private const int TermsPerTest = 16;

    private readonly RateMatrix moves;
    private readonly double[] stays, shares;
    private readonly double stepError;

    /// <param name="ends">States that are never left.</param>
    /// <param name="loops">In discrete time, the weight of each state's self-loops.</param>
    public Uniformisation(RateMatrix moves, bool[] ends, IReadOnlyList<double>? loops)
    {
        (this.moves, stays, shares, IsDiscrete) = (moves, new double[moves.Count], new double[moves.Count], loops is not null);
        Rate = IsDiscrete ? 1 : Headroom * moves.Exits.Where((_, i) => !ends[i]).DefaultIfEmpty().Max();
        int degree = 0;
        for (int i = 0; i < moves.Count; i++)
        {
            double exit = ends[i] ? 0 : moves.Exits[i], total = loops is null ? Rate : exit + loops[i];
            (stays[i], shares[i]) = exit == 0 ? (1, 0) : ((loops?[i] ?? Rate - exit) / total, 1 / total);
            degree = Math.Max(degree, moves.Graph[i].Length);
        }

        stepError = Enclosure.Rounding * (degree + (1 / (Headroom - 1)));
    }

    public bool IsDiscrete { get; }

    /// <summary>The steps in a unit of time.</summary>
    public double Rate { get; }

    public int Count => moves.Count;

    /// <summary>About what <see cref="Run"/> costs, if its series goes some standard deviations beyond the mean.</summary>
    public double Cost(double time) =>
        StepCost * moves.Size * ((Rate * time) + (IsDiscrete ? 0 : TermsPerTest + (6 * Math.Sqrt(Rate * time))));

    /// <param name="isCumulative">Whether it is for the shares of the time until then.</param>
    /// <param name="isEnough">Ends the series before all that is left of it is negligible.</param>
    public Occupancy Run(double[] start, double time, bool isCumulative, Budget budget, Func<Occupancy, bool>? isEnough = null)
    {
        double[] now = [.. start], next = new double[Count], sum = new double[Count];
        double[]? passed = isCumulative ? new double[Count] : null;
        double mean = Rate * time;
        bool hasDropped = false;
        if (IsDiscrete || mean == 0)
        {
            for (double step = 1; step <= mean; step++)
                Step();
            return new(passed is null || mean == 0 ? now : [.. passed.Zip(now,
                (whole, last) => (whole + (time % 1 * last)) / time)], stepError * (1 + mean), hasDropped ? Mass.Dropped : 0);
        }

        // After k steps of the stream, each state passed has had 1 / rate of the time on average.
        var weight = Wide.Exp(-mean);
        for (long k = 0; ; k++, weight *= mean / k)
        {
            Add(sum, (double)(weight * Mass.Whole / (isCumulative ? mean : 1)), passed ?? now);
            if (k > mean && k % TermsPerTest == 0)
            {
                // From here the weights fall faster than a geometric series.
                var tail = weight * ((k + 1) / (k + 1 - mean));
                var result =
                    new Occupancy(Array.ConvertAll(sum, mass => mass / Mass.Whole), stepError * (1 + k), tail + Mass.Dropped);
                if (tail < Mass.Dropped || budget.Left < 0 || isEnough?.Invoke(result) == true)
                    return result;
            }

            Step();
        }

        void Step()
        {
            budget.Spend(StepCost * moves.Size);
            if (passed is not null)
                Add(passed, 1, now);
            hasDropped |= Advance(now, next);
            (now, next) = (next, now);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(double[] sum, double factor, double[] terms)
    {
        for (int i = 0; factor > 0 && i < sum.Length; i++)
            sum[i] += factor * terms[i];
    }

    // Empties the first array into the second, and tells whether anything was too small to follow.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Advance(double[] now, double[] next)
    {
        var (hasDropped, least) = (false, Mass.Least);
        for (int i = 0; i < now.Length; i++)
        {
            double mass = now[i];
            now[i] = 0;
            if (mass < least)
            {
                hasDropped |= mass > 0;
                continue;
            }

            next[i] += mass * stays[i];
            if (shares[i] > 0)
                moves.Spread(i, mass * shares[i], next);
        }

        return hasDropped;
    }
}
