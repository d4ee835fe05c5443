using System.Runtime.CompilerServices;

namespace RestartCluster.Core.Solving.Graphs;

/// <summary>The rates between listed states, row by row.</summary>
/// <param name="Starts">Where each state's moves start, and then where the last one's end.</param>
/// <param name="To">Never the state itself. Like the rates, it may have room to spare at its end.</param>
internal sealed record RateMatrix(int[] Starts, int[] To, double[] Rates)
{
    public int Count => Starts.Length - 1;

    /// <summary>The states and the moves together: what a pass over the matrix takes.</summary>
    public long Size => Count + Starts[^1];

    /// <summary>The rate at which each state is left.</summary>
    public double[] Exits { get; } = RowSums(Starts, Rates);

    public Digraph Graph { get; } = new(Starts, To);

    /// <summary>Adds a multiple of a state's rates to the states that they lead to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spread(int state, double factor, double[] target)
    {
        var (to, rates) = (To, Rates);
        for (int k = Starts[state], end = Starts[state + 1]; k < end; k++)
            target[to[k]] += factor * rates[k];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] RowSums(int[] starts, double[] rates)
    {
        var sums = new double[starts.Length - 1];
        for (int i = 0; i < sums.Length; i++)
        {
            for (int k = starts[i]; k < starts[i + 1]; k++)
                sums[i] += rates[k];
        }

        return sums;
    }
}
