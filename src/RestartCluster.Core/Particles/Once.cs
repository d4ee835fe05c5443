namespace RestartCluster.Core.Particles;

/// <summary>
/// Values that are each worked out by the first thread to need them. Unlike a lazy one, that may be cancelled and tried again.
/// </summary>
internal sealed class Once<T>(int count)
    where T : class
{
    private readonly Lock[] locks = [.. Enumerable.Range(0, count).Select(_ => new Lock())];
    private readonly T?[] values = new T[count];

    public T Get(int place, Func<T> create)
    {
        lock (locks[place])
            return values[place] ??= create();
    }
}
