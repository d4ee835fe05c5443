using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RestartCluster.Core.Lanes;

namespace RestartCluster.Core.Kernel;

/// <summary>
/// A stack of saved states, row after row. Each ends with the number of trials that have yet to start from it, as an integer,
/// so a million retrials take one row.
/// </summary>
/// <param name="columns">The columns of a trial.</param>
internal sealed unsafe class WaitingTrials(int columns) : IDisposable
{
    // One row lies unused below the bottom, so that Start may look ahead.
    private int* words;
    private int capacity;

    public int Count { get; private set; }

    /// <summary>The words of a row.</summary>
    public int Width => columns + 1;

    public long Words => (long)Count * Width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int* Row(int row) => words + ((nint)(row + 1) * Width);

    /// <summary>Pushes rows of <see cref="SavedStates"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Push(ReadOnlySpan<float> rows)
    {
        Reserve(rows.Length / Width);
        rows.CopyTo(new Span<float>(Row(Count), rows.Length));
        for (int last = columns; last < rows.Length; last += Width)
            Row(Count++)[columns] = float.ConvertToIntegerNative<int>(rows[last]);
    }

    /// <summary>Pushes some rows of a block.</summary>
    /// <param name="trials">The column that says for how many trials each stands.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Push(Block block, in RowSet rows, int trials)
    {
        Reserve(Block.Rows);
        nint width = columns, toCount = (nint)trials * Block.Stride;
        int* first = (int*)block.Column(0), to = Row(Count);
        for (int word = 0; word < RowSet.Words; word++, first += RowSet.PerWord)
        {
            for (ulong bits = rows.Bits[word]; bits != 0; bits &= bits - 1, to += width + 1)
            {
                int* from = first + BitOperations.TrailingZeroCount(bits);
                Copy(from, Block.Stride, to, 1, width);
                to[width] = float.ConvertToIntegerNative<int>(((float*)from)[toCount]);
            }
        }

        Count += rows.Count;
    }

    /// <summary>Starts trials from the top of the stack in some rows of a block, and takes those rows out of the set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(Block block, ref RowSet rows)
    {
        if (Count == 0)
            return;
        int* first = (int*)block.Column(0), top = Row(Count - 1), bottom = Row(0);
        nint width = columns, step = -(width + 1), trials = top[width];
        for (int word = 0; word < RowSet.Words; word++, first += RowSet.PerWord)
        {
            ulong bits = rows.Bits[word];
            for (; bits != 0 && top >= bottom; bits &= bits - 1)
            {
                Copy(top, 1, first + BitOperations.TrailingZeroCount(bits), Block.Stride, width);

                // All ones after a row's last trial. A branch here could not be predicted.
                nint isSpent = (trials - 2) >> 63;
                trials += (top[-1] & isSpent) - 1;
                top += step & isSpent;
            }

            rows.Bits[word] = bits;
        }

        top[width] = (int)trials;
        Count = (int)(top - words) / Width;
    }

    /// <summary>Drops those of the rows from <paramref name="first"/> on that stand for no trial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DropEmpty(int first)
    {
        int end = Count;
        Count = first;
        for (int row = first; row < end; row++)
        {
            Copy(Row(row), 1, Row(Count), 1, Width);
            Count += Row(row)[columns] > 0 ? 1 : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SavedStates ToStates()
    {
        if (Count == 0)
            return SavedStates.None;
        float[] rows = new Span<float>(Row(0), Count * Width).ToArray();
        for (int row = 0; row < Count; row++)
            rows[(row * Width) + columns] = Row(row)[columns];
        return new(Width, rows);
    }

    public void Dispose() => NativeMemory.Free(words);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(int* from, nint fromStep, int* to, nint toStep, nint count)
    {
        for (; count >= 4; count -= 4, from += 4 * fromStep, to += 4 * toStep)
        {
            to[0] = from[0];
            to[toStep] = from[fromStep];
            to[2 * toStep] = from[2 * fromStep];
            to[3 * toStep] = from[3 * fromStep];
        }

        for (; count > 0; count--, from += fromStep, to += toStep)
            *to = *from;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int rows)
    {
        if (Count + rows >= capacity)
            Grow(rows);
    }

    private void Grow(int rows)
    {
        capacity = (2 * Count) + rows + Block.Rows;
        words = (int*)NativeMemory.Realloc(words, (nuint)capacity * (nuint)Width * sizeof(int));
    }
}
