using System.Runtime.CompilerServices;
using RestartCluster.Core.Solving.Linear;
using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving;

/// <summary>
/// The balance equations of listed states, each (leak + Σ rates) · V = reward + Σ rate · V(to). Both solvers only add and
/// multiply positive numbers, so a V of 1e-300 has as many digits as one of 1.
/// </summary>
/// <param name="starts">Where each state's moves start, and then where the last one's end.</param>
/// <param name="to">Never the state itself.</param>
internal sealed class ValueEquations(int[] starts, int[] to, double[] rates, CancellationToken token)
{
    private const long MostEliminationWork = 1_500_000_000, MostFill = 24_000_000, MostSweepWork = 1_200_000_000;
    private const long SlightWork = 20_000_000;
    private const double Tolerance = 2e-5;

    private readonly int count = starts.Length - 1;
    private readonly double[] swept = new double[starts.Length - 1];
    private Lazy<FrontTree?>? tree;

    /// <summary>V of each state: exact, unless the chain both mixes too slowly for sweeps and is too wide to eliminate.</summary>
    public double[] Solve(double[] rewards, double[] leaks)
    {
        double width = Enumerable.Range(0, count).Sum(i => Ieee.Pow(Farthest(i) - i, 2));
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

    private double[]? Eliminate(double[] rewards, double[] leaks)
    {
        var (budget, nowhere) = (new Budget(MostEliminationWork, token), new double[count]);
        tree ??= new(() => FrontTree.Of(new(starts, to, rates), new bool[count], nowhere, budget));
        if (tree.Value is not { Fill: < MostFill } fronts)
            return null;

        double[] perVisit = [.. rewards.Select((reward, i) => reward == 0 ? 0 : reward / (leaks[i] + fronts.Moves.Exits[i]))];
        return Array.ConvertAll(new Elimination<Narrow>(fronts, [perVisit], nowhere, budget, leaks).FromEach(), v => v.Value);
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
    private static double Dot(ReadOnlySpan<int> states, ReadOnlySpan<double> terms, double[] values)
    {
        double sum = 0;
        for (int k = 0; k < states.Length; k++)
            sum += terms[k] * values[states[k]];
        return sum;
    }
}
