using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra.Double;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>Gathers JᵀJ and Jᵀr row by row, four rows at a time. It is where learning spends its time.</summary>
internal sealed class NormalEquations(int size)
{
    private const int Batch = 4;

    private readonly int stride = (size + 3) / 4 * 4;
    private readonly double[] square = new double[size * ((size + 3) / 4 * 4)], rows = new double[Batch * ((size + 3) / 4 * 4)];
    private readonly double[] right = new double[size];
    private int filled;

    /// <summary>A row of zeros, to fill in and then <see cref="Add"/>.</summary>
    public Span<double> Row => rows.AsSpan(filled * stride, size);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double residual, double weight)
    {
        var row = Row;
        double root = Math.Sqrt(weight);
        for (int i = 0; i < row.Length; i++)
            right[i] += (row[i] *= root) * root * residual;
        if (++filled == Batch)
            Flush();
    }

    /// <summary>The step of Levenberg and Marquardt, or null if rounding has spoilt the equations.</summary>
    public double[]? Solve(double damping)
    {
        Flush();
        double[] scales = [.. Enumerable.Range(0, size).Select(i => 1 / Math.Sqrt(square[(i * stride) + i] + 1e-6))];
        var matrix = new DenseMatrix(size);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
                matrix.Values[(i * size) + j] =
                    matrix.Values[(j * size) + i] = (square[(i * stride) + j] * scales[i] * scales[j]) + (i == j ? damping : 0);
        }

        try
        {
            var solution = matrix.Cholesky().Solve(DenseVector.Create(size, i => right[i] * scales[i]));
            return [.. solution.Select((x, i) => -x * scales[i])];
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    // Element by element, so the sums are the same for any width of vector.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Flush()
    {
        ref double a = ref rows[0], b = ref rows[stride], c = ref rows[2 * stride], d = ref rows[3 * stride];
        for (int i = 0; i < size; i++)
        {
            Vector256<double> ai = Vector256.Create(rows[i]), bi = Vector256.Create(rows[stride + i]);
            Vector256<double> ci = Vector256.Create(rows[(2 * stride) + i]), di = Vector256.Create(rows[(3 * stride) + i]);
            ref double target = ref square[i * stride];
            for (nuint j = 0; j <= (nuint)i; j += 4)
            {
                var sum = (ai * Vector256.LoadUnsafe(ref a, j)) + (bi * Vector256.LoadUnsafe(ref b, j))
                    + ((ci * Vector256.LoadUnsafe(ref c, j)) + (di * Vector256.LoadUnsafe(ref d, j)));
                (Vector256.LoadUnsafe(ref target, j) + sum).StoreUnsafe(ref target, j);
            }
        }

        Array.Clear(rows);
        filled = 0;
    }
}
