using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RestartCluster.Core.Solving.Numbers;

/// <summary>The inner loop of dense elimination and of matrix products.</summary>
internal static class Rows
{
    /// <summary>So many rows are added in one pass over the target.</summary>
    public const int AtOnce = 4;

    /// <summary>What one multiplication and addition of doubles costs here, in nanoseconds.</summary>
    public const double Cost = 0.2;

    /// <summary>
    /// Adds multiples of <see cref="AtOnce"/> rows that lie a stride apart. Nothing is fused, so every processor gives the
    /// same digits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add<T>(Span<T> target, ReadOnlySpan<T> rows, int stride, T a, T b, T c, T d)
        where T : struct, IMagnitude<T>
    {
        if (a.IsZero && b.IsZero && c.IsZero && d.IsZero)
            return;

        int j = 0;
        rows = rows[..(((AtOnce - 1) * stride) + target.Length)];
        if (typeof(T) == typeof(Narrow))
        {
            ref double to = ref Unsafe.As<T, double>(ref MemoryMarshal.GetReference(target));
            ref double from = ref Unsafe.As<T, double>(ref MemoryMarshal.GetReference(rows));
            Vector<double> va = Spread(a), vb = Spread(b), vc = Spread(c), vd = Spread(d);
            for (nuint step = (nuint)stride; j <= target.Length - Vector<double>.Count; j += Vector<double>.Count)
            {
                nuint at = (nuint)j;
                var sum = (va * Vector.LoadUnsafe(ref from, at)) + (vb * Vector.LoadUnsafe(ref from, at + step))
                    + ((vc * Vector.LoadUnsafe(ref from, at + (2 * step))) + (vd * Vector.LoadUnsafe(ref from, at + (3 * step))));
                (Vector.LoadUnsafe(ref to, at) + sum).StoreUnsafe(ref to, at);
            }
        }

        for (; j < target.Length; j++)
            target[j] += (a * rows[j]) + (b * rows[j + stride]) + ((c * rows[j + (2 * stride)]) + (d * rows[j + (3 * stride)]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Spread<T>(T factor) => new(Unsafe.BitCast<T, double>(factor));
}
