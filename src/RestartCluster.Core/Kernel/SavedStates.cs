using RestartCluster.Core.Randomness;

namespace RestartCluster.Core.Kernel;

/// <summary>
/// States of trials, row after row. The last word of a row is the number of trials that it stands for. The others may hold
/// any bit pattern, so they are copied and never computed with.
/// </summary>
internal sealed record SavedStates(int Width, float[] Words)
{
    public static readonly SavedStates None = new(0, []);

    /// <summary>A float counts exactly up to here.</summary>
    private const long MostPerRow = 1 << 24;

    public int Count => Width == 0 ? 0 : Words.Length / Width;

    /// <summary>The trials that the rows stand for.</summary>
    public long Trials
    {
        get
        {
            long trials = 0;
            for (int last = Width - 1; Width > 0 && last < Words.Length; last += Width)
                trials += (long)Words[last];
            return trials;
        }
    }

    public ReadOnlySpan<float> this[int row] => Words.AsSpan(row * Width, Width);

    public static SavedStates Concat(IEnumerable<SavedStates> parts)
    {
        SavedStates[] filled = [.. parts.Where(part => part.Count > 0)];
        if (filled.Length <= 1)
            return filled.FirstOrDefault(None);
        var words = new float[filled.Sum(part => part.Words.Length)];
        for (int i = 0, at = 0; i < filled.Length; at += filled[i++].Words.Length)
            filled[i].Words.CopyTo(words, at);
        return new(filled[0].Width, words);
    }

    public SavedStates Slice(int first, int count) => new(Width, Words[(first * Width)..((first + count) * Width)]);

    /// <summary>
    /// Deals <paramref name="trials"/> trials among the rows, in proportion to what each stands for and as evenly as can be.
    /// The rows that get one more are spread from a random start, so every row has the right mean.
    /// </summary>
    public SavedStates Deal(long trials, ref ScalarRandom random)
    {
        var shares = new long[Count];
        long total = Trials, left = random.Below(total);
        for (int row = 0; row < shares.Length; row++)
            (shares[row], left) = Math.DivRem(checked(left + (TrialsOf(row) * trials)), total);
        return WithTrials(shares);
    }

    /// <summary>Gives each trial a row of its own choosing, with chances in proportion to what the rows stand for.</summary>
    public SavedStates DealAtRandom(long trials, ref ScalarRandom random)
    {
        long total = 0;
        long[] shares = new long[Count], ends = [.. Enumerable.Range(0, Count).Select(row => total += TrialsOf(row))];
        for (long trial = 0; trial < trials; trial++)
        {
            long drawn = random.Below(total);
            shares[total == shares.Length ? drawn : Array.BinarySearch(ends, drawn) is var i && i >= 0 ? i + 1 : ~i]++;
        }

        return WithTrials(shares);
    }

    /// <summary>Multiplies the trials of each row, rounding at random.</summary>
    public SavedStates Multiply(double factor, ref ScalarRandom random)
    {
        var shares = new long[Count];
        for (int row = 0; row < shares.Length; row++)
            shares[row] = random.Round(TrialsOf(row) * factor);
        return WithTrials(shares);
    }

    /// <summary>The same trials in order, in parts of at most so many trials and rows.</summary>
    public IEnumerable<SavedStates> Split(long mostTrials, int mostRows = int.MaxValue)
    {
        // Of the first row, `taken` trials went to earlier parts.
        long taken = 0;
        for (int first = 0, end; first < Count; first = taken > 0 ? end - 1 : end)
        {
            long trials = -taken;
            for (end = first; end < Count && trials < mostTrials && end - first < mostRows; end++)
                trials += TrialsOf(end);
            long excess = Math.Max(0, trials - mostTrials);
            var part = Slice(first, end - first);
            part.Words[Width - 1] -= taken;
            part.Words[^1] -= excess;
            taken = excess > 0 ? TrialsOf(end - 1) - excess : 0;
            yield return part;
        }
    }

    /// <summary><paramref name="count"/> rows, of which the i-th is this one's row <c>choose(i)</c>.</summary>
    public SavedStates Pick(int count, Func<int, int> choose)
    {
        var words = new float[count * Width];
        for (int i = 0; i < count; i++)
            this[choose(i)].CopyTo(words.AsSpan(i * Width));
        return new(Width, words);
    }

    /// <summary>At most so many rows, evenly spread.</summary>
    public SavedStates Evenly(int most) => Count <= most ? this : Pick(most, i => (int)((long)i * Count / most));

    private long TrialsOf(int row) => (long)Words[((row + 1) * Width) - 1];

    private SavedStates WithTrials(long[] shares)
    {
        var words = new float[checked(shares.Sum(share => (share + MostPerRow - 1) / MostPerRow) * Width)];
        for (int row = 0, at = 0; row < shares.Length; row++)
        {
            for (long share = shares[row]; share > 0; share -= MostPerRow, at += Width)
            {
                this[row].CopyTo(words.AsSpan(at));
                words[at + Width - 1] = Math.Min(share, MostPerRow);
            }
        }

        return new(Width, words);
    }
}
