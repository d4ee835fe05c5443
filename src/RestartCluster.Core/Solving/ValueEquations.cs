using System.Runtime.CompilerServices;

namespace RestartCluster.Core.Solving;

/// <summary>
/// The balance equations of listed states, each (leak + Σ rates) · V = reward + Σ rate · V(to). Both solvers only add and
/// multiply positive numbers, so a V of 1e-300 has as many digits as one of 1.
/// </summary>
/// <param name="starts">Where each state's moves start, and then where the last one's end.</param>
/// <param name="to">Never the state itself.</param>
internal sealed class ValueEquations(int[] starts, int[] to, double[] rates, CancellationToken token)
{
    private const long MostEliminationWork = 1_500_000_000, MostFill = 12_000_000, MostSweepWork = 1_200_000_000;
    private const long SlightWork = 20_000_000;
    private const double Tolerance = 2e-5;

    private readonly int count = starts.Length - 1;
    private readonly double[] swept = new double[starts.Length - 1];

    /// <summary>V of each state: exact, unless the chain both mixes too slowly for sweeps and is too wide to eliminate.</summary>
    public double[] Solve(double[] rewards, double[] leaks)
    {
        double width = Enumerable.Range(0, count).Sum(i => Math.Pow(Farthest(i) - i, 2));
        if (width < MostEliminationWork)
        {
            if (width > SlightWork && Sweep(rewards, leaks, width / 4))
                return swept;
            if (Eliminate(rewards, leaks) is { } values)
                return values;
        }

        Sweep(rewards, leaks, MostSweepWork);
        return swept;
    }

    // From the last state back, each is expressed through earlier ones alone (Grassmann, Taksar and Heyman). States are listed
    // breadth first, so little fills in.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[]? Eliminate(double[] rewards, double[] leaks)
    {
        var rows = new (int[] To, double[] Chances, double Reward, double Leak)[count];
        var (dense, earlier) = (new double[count], new List<int>());
        long work = 0, fill = 0;
        for (int i = count - 1; i >= 0; i--)
        {
            token.ThrowIfCancellationRequested();
            var (reward, leak) = (rewards[i], leaks[i]);
            earlier.Clear();
            Add(to.AsSpan(starts[i]..starts[i + 1]), rates.AsSpan(starts[i]..starts[i + 1]), 1, i, dense, earlier);
            for (int j = Farthest(i); j > i; dense[j--] = 0)
            {
                if (dense[j] == 0)
                    continue;
                (reward, leak) = (reward + (dense[j] * rows[j].Reward), leak + (dense[j] * rows[j].Leak));
                Add(rows[j].To, rows[j].Chances, dense[j], i, dense, earlier);
                work += rows[j].To.Length;
            }

            // What comes back to the state itself only repeats it, and is dropped.
            int[] kept = [.. earlier.Distinct()];
            double outflow = leak + kept.Sum(j => dense[j]), share = outflow > 0 ? 1 / outflow : 0;
            rows[i] = (kept, Array.ConvertAll(kept, j => dense[j] * share), reward * share, outflow > 0 ? leak * share : 1);
            Array.ForEach(kept, j => dense[j] = 0);
            dense[i] = 0;
            if (work > MostEliminationWork || (fill += kept.Length) > MostFill)
                return null;
        }

        var values = new double[count];
        for (int i = 0; i < count; i++)
            values[i] = rows[i].Reward + Dot(rows[i].To, rows[i].Chances, values);
        return values;
    }

    // Gauss and Seidel, back and forth. Each solution starts from the last, and the result says whether it settled.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Sweep(double[] rewards, double[] leaks, double mostWork)
    {
        double[] values = swept, shares = new double[count];
        for (int i = 0; i < count; i++)
            shares[i] = leaks[i] + Enumerable.Range(starts[i], starts[i + 1] - starts[i]).Sum(k => rates[k]) is > 0 and var all
                ? 1 / all
                : 0;
        bool isSettled = false;
        for (long sweep = 0; !isSettled && sweep * (to.Length + count) < mostWork; sweep++)
        {
            token.ThrowIfCancellationRequested();
            isSettled = true;
            for (int step = sweep % 2 == 0 ? -1 : 1, i = step < 0 ? count - 1 : 0; (uint)i < count; i += step)
            {
                var moves = starts[i]..starts[i + 1];
                double value = (rewards[i] + Dot(to.AsSpan(moves), rates.AsSpan(moves), values)) * shares[i];
                isSettled &= Math.Abs(value - values[i]) <= Tolerance * value;
                values[i] = value;
            }
        }

        return isSettled;
    }

    private int Farthest(int state)
    {
        int farthest = state;
        foreach (int j in to.AsSpan(starts[state]..starts[state + 1]))
            farthest = Math.Max(farthest, j);
        return farthest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(
        ReadOnlySpan<int> states, ReadOnlySpan<double> terms, double factor, int own, double[] dense, List<int> earlier)
    {
        for (int k = 0; k < states.Length; k++)
        {
            if (dense[states[k]] == 0 && states[k] < own)
                earlier.Add(states[k]);
            dense[states[k]] += factor * terms[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<int> states, ReadOnlySpan<double> terms, double[] values)
    {
        double sum = 0;
        for (int k = 0; k < states.Length; k++)
            sum += terms[k] * values[states[k]];
        return sum;
    }
}
