using System.Runtime.CompilerServices;

namespace RestartCluster.Core.Models.Laws;

/// <summary>
/// A function of a positive number, as polynomials on cells that the number's leading bits pick. A cell is fitted when it is
/// first used and checked against the function, which itself serves wherever the fit is not good to ten digits.
/// </summary>
/// <remarks>Threads share it. Two that fit the same cell at once get the same coefficients.</remarks>
/// <param name="scale">A typical argument. The cells reach from 2^-24 to 2^8 times this.</param>
internal sealed class Interpolant(Func<double, double> function, double scale)
{
    private const int Terms = 6, CellsPerOctave = 32, Shift = 52 - 5;
    private const double Tolerance = 1e-10;

    // Chebyshev's nodes, on a cell that runs from 0 to 1.
    private static readonly double[] Nodes =
        [.. Enumerable.Range(0, Terms).Select(i => (1 - Ieee.Cos(Math.PI * (i + 0.5) / Terms)) / 2)];

    private readonly long firstCell = (BitConverter.DoubleToInt64Bits(scale) >> Shift) - (24 * CellsPerOctave);
    private readonly Cell[] cells = new Cell[32 * CellsPerOctave];

    private enum Fit
    {
        Untried,
        Good,
        Poor,
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double x)
    {
        long bits = BitConverter.DoubleToInt64Bits(x), index = (bits >> Shift) - firstCell;
        if ((ulong)index >= (ulong)cells.Length)
            return function(x);
        ref var cell = ref cells[index];
        return cell.Fit == Fit.Good || TryFit(ref cell, bits >> Shift)
            ? Evaluate(in cell.Coefficients, (bits & ((1L << Shift) - 1)) * (1.0 / (1L << Shift)))
            : function(x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Evaluate(in Polynomial c, double u)
    {
        double square = u * u;
        return c[0] + (c[1] * u) + (square * (c[2] + (c[3] * u))) + (square * square * (c[4] + (c[5] * u)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryFit(ref Cell cell, long leadingBits)
    {
        if (cell.Fit != Fit.Untried)
            return cell.Fit == Fit.Good;
        double low = BitConverter.Int64BitsToDouble(leadingBits << Shift);
        double width = BitConverter.Int64BitsToDouble((leadingBits + 1) << Shift) - low;

        // Newton's divided differences, multiplied out.
        Polynomial c = default;
        for (int i = 0; i < Terms; i++)
            c[i] = function(low + (Nodes[i] * width));
        for (int order = 1; order < Terms; order++)
        {
            for (int i = Terms - 1; i >= order; i--)
                c[i] = (c[i] - c[i - 1]) / (Nodes[i] - Nodes[i - order]);
        }

        for (int node = Terms - 2; node >= 0; node--)
        {
            for (int i = node; i < Terms - 1; i++)
                c[i] -= Nodes[node] * c[i + 1];
        }

        // The error is greatest at the ends and midway between nodes.
        bool isGood = true;
        for (double u = 0; u <= 1; u += 0.25)
        {
            double exact = function(low + (u * width));
            isGood &= Math.Abs(Evaluate(c, u) - exact) <= Tolerance * exact;
        }

        cell.Coefficients = c;
        cell.Fit = isGood ? Fit.Good : Fit.Poor;
        return isGood;
    }

    [InlineArray(Terms)]
    private struct Polynomial
    {
        private double first;
    }

    private struct Cell
    {
        public Polynomial Coefficients;
        public volatile Fit Fit;
    }
}
