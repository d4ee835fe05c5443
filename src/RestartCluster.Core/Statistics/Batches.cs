namespace RestartCluster.Core.Statistics;

/// <summary>
/// The replications so far, in their order and in bounded memory: when the list is full, neighbours are merged in pairs.
/// </summary>
/// <param name="Span">The replications in each batch but perhaps the last.</param>
internal sealed record Batches(long Replications, long Span, ImmutableList<Batch> Items)
{
    public static readonly Batches None = new(0, 1, []);

    private const int Most = 1024;

    public Batches First(int count) => new(Math.Min(Replications, count * Span), Span, Items.GetRange(0, count));

    public Batches Add(Batch batch)
    {
        if (Replications % Span != 0)
            return new(Replications + 1, Span, Items.SetItem(Items.Count - 1, Items[^1] + batch));
        return Items.Count < Most
            ? new(Replications + 1, Span, Items.Add(batch))
            : new(Replications + 1, 2 * Span, [.. Items.Chunk(2).Select(pair => pair[0] + pair[1]), batch]);
    }
}

internal sealed record Batch(double Base, ImmutableArray<double> Rewards)
{
    public static Batch operator +(Batch a, Batch b) => new(a.Base + b.Base, [.. a.Rewards.Zip(b.Rewards, (x, y) => x + y)]);
}
