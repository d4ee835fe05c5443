namespace RestartCluster.Core.Importance.Learning;

/// <summary>The balance equations at states that paths visit on their way to the event, with neighbours side by side.</summary>
internal sealed record SampleTree(BalanceRow[] Rows)
{
    /// <summary>The rows in the smallest neighbourhood.</summary>
    public const int Leaf = 32;

    public static readonly SampleTree Empty = new([]);

    public static SampleTree Of(IEnumerable<BalanceRow> rows) => new([.. Arrange([.. rows])]);

    // A k-d tree: halve along the feature that varies most, at a power of two so that neighbourhoods stay whole.
    private static IEnumerable<BalanceRow> Arrange(BalanceRow[] rows)
    {
        if (rows.Length <= Leaf)
            return rows;
        int widest = Enumerable.Range(0, rows[0].Features.Length).MaxBy(feature => Spread(rows, feature));
        BalanceRow[] sorted = [.. rows.OrderBy(row => row.Features[widest])];
        int half = (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)rows.Length) / 2;
        return Arrange(sorted[..half]).Concat(Arrange(sorted[half..]));
    }

    /// <summary>The standard deviation of a feature.</summary>
    public static double Spread(IReadOnlyList<BalanceRow> rows, int feature)
    {
        double sum = 0, squares = 0;
        for (int i = 0; i < rows.Count; i++)
        {
            double x = rows[i].Features[feature] - rows[0].Features[feature];
            (sum, squares) = (sum + x, squares + (x * x));
        }

        return Math.Sqrt(Math.Max(0, (squares / rows.Count) - (sum * sum / rows.Count / rows.Count)));
    }
}
