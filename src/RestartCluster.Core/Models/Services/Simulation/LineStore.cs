using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RestartCluster.Core.Models.General;

namespace RestartCluster.Core.Models.Services.Simulation;

/// <summary>
/// Keeps all the lines of a trial in its hidden words: how many of those are in use, each line's count, and then the customers
/// without gaps. So a step moves only the words in use.
/// </summary>
internal sealed class LineStore
{
    private Line[] lines = [], listed = [];

    public double[] Words { get; set; } = [];

    public ReadOnlySpan<Line> Lines => lines;

    /// <summary>The words that do not depend on the customers.</summary>
    public int Fixed => 1 + lines.Length;

    /// <summary>Whether a trial has yet to take its first step, and has only its variables.</summary>
    public bool IsBlank => Words[0] == 0;

    private int Used { get; set; }

    public Line Add(Customer? usual, ClockBank?[] laws, bool keepsAges = false)
    {
        var line = new Line(this, usual, laws, keepsAges);
        (lines, listed) = ([.. lines, line], line.Size > 0 ? [.. listed, line] : listed);
        return line;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Load()
    {
        if (IsBlank)
            Array.Clear(Words, 0, Fixed);
        var heads = MemoryMarshal.Cast<double, int>(Words.AsSpan(1, lines.Length));
        int used = Fixed;
        for (int i = 0; i < lines.Length; i++)
        {
            var line = lines[i];
            (line.Count, line.Tagged, line.Offset) = (heads[2 * i], heads[(2 * i) + 1] - 1, used);
            used += line.Count * line.Size;
        }

        Used = used;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Save()
    {
        Words[0] = Used;
        var heads = MemoryMarshal.Cast<double, int>(Words.AsSpan(1, lines.Length));
        for (int i = 0; i < lines.Length; i++)
            (heads[2 * i], heads[(2 * i) + 1]) = (lines[i].Count, lines[i].Tagged + 1);
    }

    /// <summary>Opens or closes a gap within a line, before a word.</summary>
    /// <exception cref="LinesFullException">There is no room.</exception>
    public void Shift(Line line, int word, int by)
    {
        int used = Used;
        if (used + by > Words.Length)
            throw new LinesFullException();
        if (word < used)
            Words.AsSpan(word, used - word).CopyTo(Words.AsSpan(word + by));
        Used += by;
        for (int i = listed.Length - 1; listed[i] != line; i--)
            listed[i].Offset += by;
    }
}

internal sealed class LinesFullException : Exception;
