namespace RestartCluster.Core.Validation;

/// <summary>Words the complaint about a misspelt name.</summary>
internal static class NearName
{
    private const int MostListed = 12;

    public static string Unknown(string what, string name, IEnumerable<string> known)
    {
        string[] names = [.. known];
        string? nearest = names.MinBy(candidate => Distance(name, candidate));
        if (nearest is null)
            return $"unknown {what} '{name}'";
        if (Distance(name, nearest) <= Math.Max(1, name.Length / 3))
            return $"unknown {what} '{name}'; did you mean '{nearest}'?";
        string more = names.Length > MostListed ? ", ..." : "";
        return $"unknown {what} '{name}'; expected one of: {string.Join(", ", names.Take(MostListed))}{more}";
    }

    /// <summary>
    /// Whether two names differ only by letter case or one slip of the finger. Those of a series, such as s1 and s2 or failA and
    /// failB, are not meant.
    /// </summary>
    public static bool IsSlip(string a, string b)
    {
        if (Math.Abs(a.Length - b.Length) > 1 || Distance(a, b) is not (<= 1 and var distance))
            return false;
        int same = a.AsSpan().CommonPrefixLength(b);
        bool isSeries = !a.Where(char.IsDigit).SequenceEqual(b.Where(char.IsDigit))
            || (a.Length == b.Length && same == a.Length - 1
                && (same == 0 || a[same - 1] is '_' or '-' || (char.IsUpper(a[same]) && char.IsUpper(b[same]))));
        return distance == 0 || !isSeries;
    }

    // Edits between two names, ignoring case; swapping two neighbours is one edit.
    private static int Distance(string a, string b)
    {
        if (Math.Abs(a.Length - b.Length) > 8 || a.Length > 100)
            return int.MaxValue;
        (a, b) = (a.ToLowerInvariant(), b.ToLowerInvariant());
        var d = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                d[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]) + 1, d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
            }
        }

        return d[a.Length, b.Length];
    }
}
