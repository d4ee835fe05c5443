using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RestartCluster.Core.Lanes;

/// <summary>The running trials: a row for each, stored column by column so that a vector holds one word of 16 trials.</summary>
internal sealed unsafe class Block : IDisposable
{
    public const int Lanes = 16;

    /// <summary>Enough to hide the cost of a turn, and few enough to stay in the first-level cache.</summary>
    public const int Rows = 256;

    /// <summary>The spare vector takes writes beyond the last row, and keeps the columns in different cache sets.</summary>
    public const int Stride = Rows + Lanes;

    private readonly float* words;

    public Block(int width)
    {
        nuint bytes = (nuint)width * Stride * sizeof(float);
        words = (float*)NativeMemory.AlignedAlloc(bytes, Lanes * sizeof(float));
        NativeMemory.Clear(words, bytes);
        Arguments = new double[width];
    }

    public int Count { get; set; }

    /// <summary>Room for the arguments of a call.</summary>
    public double[] Arguments { get; }

    public Span<float> this[int column] => new(Column(column), Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float* Column(int column) => words + (column * Stride);

    /// <summary>Ends some trials, and moves the first columns of the last ones into their rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(in RowSet rows, int columns)
    {
        for (int word = RowSet.Words - 1; word >= 0; word--)
        {
            for (ulong bits = rows.Bits[word]; bits != 0; bits ^= 1UL << BitOperations.Log2(bits))
            {
                float* to = words + (word * RowSet.PerWord) + BitOperations.Log2(bits), from = words + --Count;
                for (int at = 0; at < columns * Stride; at += Stride)
                    to[at] = from[at];
            }
        }
    }

    /// <summary>The first columns of a row, and then a 1 for the trial that it stands for.</summary>
    public float[] SavedRow(int row, int columns)
    {
        var saved = new float[columns + 1];
        for (int column = 0; column < columns; column++)
            saved[column] = Column(column)[row];
        saved[^1] = 1;
        return saved;
    }

    public void Dispose() => NativeMemory.AlignedFree(words);
}
