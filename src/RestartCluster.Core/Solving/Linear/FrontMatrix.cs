using System.Runtime.CompilerServices;
using RestartCluster.Core.Solving.Numbers;

namespace RestartCluster.Core.Solving.Linear;

/// <summary>
/// The equations of a front. A row holds a state's chances of going to each state of the front, its chance of ending, and
/// what it earns meanwhile for each reward. What comes back to a state only repeats it, so a row is divided by the sum of
/// its other chances, and nothing is subtracted (Grassmann, Taksar and Heyman).
/// </summary>
internal sealed class FrontMatrix<T>(int largest, int rewards)
    where T : struct, IMagnitude<T>
{
    /// <summary>So many eliminated rows stay in the cache while they are added to all the others.</summary>
    private const int Panel = 32;

    private readonly T[] cells = new T[largest * (largest + 1 + rewards)];
    private int size, width;

    /// <summary>The least sum that a row was divided by. What underflows grows by its inverse.</summary>
    public double LeastSum { get; private set; } = 1;

    public double LargestReward { get; private set; } = 1;

    public Span<T> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => cells.AsSpan(row * width, width);
    }

    public void Reset(int states)
    {
        (size, width) = (states, states + 1 + rewards);
        Array.Clear(cells, 0, size * width);
    }

    /// <summary>Expresses each of the first states through later ones, and takes it out of their rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(int count, Budget budget)
    {
        for (int first = 0; first < count; first += Panel)
        {
            budget.Spend(0);
            int end = Math.Min(count, first + Panel);
            for (int row = first; row < size; row++)
            {
                Substitute(this[row], first, Math.Min(row, end));
                if (row < end)
                    Normalise(this[row][(row + 1)..]);
            }
        }
    }

    /// <summary>Some rows, from a column on.</summary>
    public T[] Copy(int firstRow, int rows, int firstColumn)
    {
        var copy = new T[rows * (width - firstColumn)];
        for (int row = 0; row < rows; row++)
            this[firstRow + row][firstColumn..].CopyTo(copy.AsSpan(row * (width - firstColumn)));
        return copy;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Substitute(Span<T> row, int first, int end)
    {
        int k = first;
        for (; k + Rows.AtOnce <= end; k += Rows.AtOnce)
        {
            var known = cells.AsSpan((k * width) + k);
            T a = row[k], b = row[k + 1] + (a * known[1]), c = row[k + 2] + (a * known[2]) + (b * known[width + 2]);
            var d = row[k + 3] + (a * known[3]) + (b * known[width + 3]) + (c * known[(2 * width) + 3]);
            Rows.Add(row[(k + Rows.AtOnce)..], known[Rows.AtOnce..], width, a, b, c, d);
        }

        for (; k < end; k++)
            Rows.Add(row[(k + 1)..], this[k][(k + 1)..], 0, row[k], default, default, default);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Normalise(Span<T> row)
    {
        T sum = default;
        foreach (var chance in row[..^rewards])
            sum += chance;
        LeastSum = Math.Min(LeastSum, (double)sum.ToWide());
        if (sum.IsZero)
        {
            // A path that can neither leave nor end counts as ending with nothing.
            row.Clear();
            row[^(rewards + 1)] = T.Of(1);
            return;
        }

        var share = T.Of(1) / sum;
        foreach (ref var cell in row)
            cell *= share;
        foreach (var reward in row[^rewards..])
            LargestReward = Math.Max(LargestReward, (double)reward.ToWide());
    }
}
