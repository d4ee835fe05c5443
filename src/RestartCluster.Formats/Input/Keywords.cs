namespace RestartCluster.Formats.Input;

internal static class Keywords
{
    /// <summary>The one of our words that the user means, if any.</summary>
    public static string? Match(string written, string[] words)
    {
        string bare = Bare(written);
        return Array.Find(words, word => Bare(word).Equals(bare, StringComparison.OrdinalIgnoreCase));
    }

    private static string Bare(string word) => word.Replace("-", "").Replace("_", "").Replace(" ", "");
}
