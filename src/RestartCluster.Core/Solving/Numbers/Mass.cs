using System.Runtime.CompilerServices;

namespace RestartCluster.Core.Solving.Numbers;

/// <summary>Probabilities of states, in doubles that are scaled up so that they reach well below 1e-308.</summary>
internal static class Mass
{
    /// <summary>What stands for probability 1. Its square is still a double.</summary>
    public static readonly double Whole = Math.ScaleB(1, 450);

    /// <summary>A state with less is not followed, which leaves room for a small chance before a product underflows.</summary>
    public static readonly double Least = Math.ScaleB(1, -850);

    /// <summary>More than all the probability that can be dropped in that way: about 1e-361.</summary>
    public static readonly Wide Dropped = Wide.PowerOfTwo(-1200);

    public static double[] At(int state, int count)
    {
        var mass = new double[count];
        mass[state] = Whole;
        return mass;
    }

    /// <summary>Σ probability · value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Wide Mean(double[] mass, double[] values)
    {
        double sum = 0;
        for (int i = 0; i < mass.Length; i++)
            sum += mass[i] * values[i];
        if (sum > Least && double.IsFinite(sum))
            return (Wide)sum / Whole;

        Wide wide = 0;
        for (int i = 0; i < mass.Length; i++)
            wide += (Wide)mass[i] * values[i];
        return wide / Whole;
    }
}
