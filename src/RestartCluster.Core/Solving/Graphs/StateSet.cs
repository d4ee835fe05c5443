using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Solving.Graphs;

/// <summary>States, numbered as they are added. Each variable takes as many bits as its range needs.</summary>
internal sealed class StateSet : IReadOnlyList<double[]>
{
    /// <summary>How far a variable without a bound may go: beyond all that a simulation can hold.</summary>
    private const double Farthest = 1 << 30;

    private readonly Field[] fields;
    private ulong[] words;

    // Open addressing. A slot holds one more than a state's number.
    private int[] slots = new int[64];

    public StateSet(ImmutableArray<StateVariable> variables)
    {
        fields = new Field[variables.Length];
        for (int i = 0, used = 0; i < fields.Length; i++)
        {
            double least = Math.Min(Math.Max(variables[i].Min, -Farthest), variables[i].Initial);
            double most = Math.Max(Math.Min(variables[i].Max, Farthest), variables[i].Initial);
            int bits = 1 + BitOperations.Log2((ulong)(most - least));
            if (used + bits > 64)
                (Width, used) = (Width + 1, 0);
            fields[i] = new(Width - 1, used, (1UL << bits) - 1, least);
            used += bits;
        }

        words = new ulong[Width * slots.Length / 2];
    }

    /// <summary>The words of a packed state.</summary>
    public int Width { get; } = 1;

    public int Count { get; private set; }

    public double[] this[int index]
    {
        get
        {
            var values = new double[fields.Length];
            Read(index, values);
            return values;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<ulong> Packed(int state) => words.AsSpan(state * Width, Width);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int state, double[] values)
    {
        var packed = Packed(state);
        for (int i = 0; i < fields.Length; i++)
            values[i] = fields[i].Least + (long)((packed[fields[i].Word] >> fields[i].Shift) & fields[i].Mask);
    }

    /// <returns>False if the value is not whole, or has no room.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryWrite(Span<ulong> packed, int variable, double value)
    {
        var (word, shift, mask, least) = fields[variable];
        long bits = double.ConvertToIntegerNative<long>(value - least);
        packed[word] = (packed[word] & ~(mask << shift)) | (((ulong)bits & mask) << shift);
        return bits + least == value && (ulong)bits <= mask;
    }

    /// <summary>The state's number. It is added if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Number(ReadOnlySpan<ulong> packed)
    {
        if (2 * Count == slots.Length)
            Grow();
        ref int slot = ref Slot(packed);
        if (slot == 0)
        {
            packed.CopyTo(words.AsSpan(Count * Width));
            slot = ++Count;
        }

        return slot - 1;
    }

    public IEnumerator<double[]> GetEnumerator() => Enumerable.Range(0, Count).Select(state => this[state]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int Slot(ReadOnlySpan<ulong> packed)
    {
        // Fibonacci hashing, with the high half folded in so that every variable reaches every bit.
        ulong hash = 0;
        foreach (ulong word in packed)
            hash = (hash ^ (hash >> 32) ^ word ^ (word >> 29)) * 0x9e3779b97f4a7c15;
        int at = (int)Math.BigMul(hash, (ulong)slots.Length, out _);
        while (slots[at] != 0
            && !(words[(slots[at] - 1) * Width] == packed[0] && (Width == 1 || Packed(slots[at] - 1).SequenceEqual(packed))))
            at = (at + 1) & (slots.Length - 1);
        return ref slots[at];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow()
    {
        Array.Resize(ref words, 2 * words.Length);
        slots = new int[2 * slots.Length];
        for (int state = 0; state < Count; state++)
            Slot(Packed(state)) = state + 1;
    }

    private readonly record struct Field(int Word, int Shift, ulong Mask, double Least);
}
