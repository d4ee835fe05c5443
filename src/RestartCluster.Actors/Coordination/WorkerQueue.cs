namespace RestartCluster.Actors.Coordination;

/// <summary>How many requests one worker has, and how many it should have. A slow worker ends up with few.</summary>
internal sealed class WorkerQueue(string worker, int threads)
{
    private const int MostPerThread = 256;

    public string Worker => worker;

    public int Threads => threads;

    public List<SentBatch> Batches { get; } = [];

    public int Count { get; set; }

    public int Limit { get; private set; } = Least(threads);

    /// <summary>Three work batches make up a queue, so that two remain while the answer to one is on its way.</summary>
    public int BatchSize => Math.Max(1, Limit / 3);

    public double Load => (double)Count / Limit;

    /// <summary>Little's law: <paramref name="count"/> requests were cleared in <paramref name="took"/>.</summary>
    public void Adapt(int count, TimeSpan took, TimeSpan wanted) =>
        Limit = (int)Math.Clamp(count * (wanted / took), Least(threads), Math.Min(2 * Limit, MostPerThread * threads));

    private static int Least(int threads) => 2 * threads + 1;
}
