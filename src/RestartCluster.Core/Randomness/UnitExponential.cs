using System.Runtime.CompilerServices;

namespace RestartCluster.Core.Randomness;

/// <summary>
/// The unit exponential law by Marsaglia and Tsang's ziggurat: 256 layers of equal area cover the density, and a point in a
/// layer that lies under the next one is accepted without a logarithm.
/// </summary>
internal static class UnitExponential
{
    private const int Layers = 256;

    /// <summary>Where the tail begins, such that the layers end exactly at the top of the density.</summary>
    private const double Tail = 7.69711747013104972;

    private static readonly double[] Widths = LayerWidths();

    /// <summary>A draw above zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Exponential(this ref ScalarRandom random)
    {
        ulong bits = random.Bits();
        int layer = (int)(bits % Layers);
        double x = (long)((bits >> 11) | 1) * (1.0 / (1L << 53)) * Widths[layer];
        return x < Widths[layer + 1] ? x : AtEdge(ref random, layer, x);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double AtEdge(ref ScalarRandom random, int layer, double x)
    {
        if (layer == 0)
            return Tail + random.Exponential();
        double bottom = Ieee.Exp(-Widths[layer]), top = Ieee.Exp(-Widths[layer + 1]);
        return bottom + (random.Uniform() * (top - bottom)) < Ieee.Exp(-x) ? x : random.Exponential();
    }

    private static double[] LayerWidths()
    {
        var widths = new double[Layers + 1];
        (widths[0], widths[1]) = (Tail + 1, Tail);
        double area = (Tail + 1) * Ieee.Exp(-Tail);
        for (int layer = 2; layer < Layers; layer++)
            widths[layer] = -Ieee.Log(Ieee.Exp(-widths[layer - 1]) + (area / widths[layer - 1]));
        return widths;
    }
}
