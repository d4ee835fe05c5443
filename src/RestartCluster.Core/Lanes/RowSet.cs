using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RestartCluster.Core.Lanes;

/// <summary>
/// Some rows of a block, a bit for each. The few trials that fork, die or earn in a turn are visited through it, so the many
/// others cost neither a copy nor a mispredicted branch.
/// </summary>
internal unsafe struct RowSet
{
    public const int PerWord = 64, Words = Block.Rows / PerWord;

    /// <summary>Bit i of word k is row 64 k + i.</summary>
    public fixed ulong Bits[Words];

    public readonly int Count
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            int count = 0;
            for (int word = 0; word < Words; word++)
                count += BitOperations.PopCount(Bits[word]);
            return count;
        }
    }

    /// <summary>Becomes the rows in which a column is not zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(Block block, int column)
    {
        float* values = block.Column(column);
        for (int word = 0, left = block.Count; word < Words; word++, left -= PerWord, values += PerWord)
        {
            Bits[word] = left <= 0
                ? 0
                : ~(Zeros(values) | (Zeros(values + 16) << 16) | (Zeros(values + 32) << 32) | (Zeros(values + 48) << 48))
                    & Lowest(left);
        }
    }

    /// <summary>Becomes the rows from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cover(int first, int end)
    {
        for (int word = 0; word < Words; word++)
            Bits[word] = Lowest(end - (word * PerWord)) & ~Lowest(first - (word * PerWord));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Lowest(int count) => count >= PerWord ? ulong.MaxValue : (1UL << Math.Max(0, count)) - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Zeros(float* values) =>
        Vector512.Equals(Vector512.Load(values), Vector512<float>.Zero).ExtractMostSignificantBits();
}
