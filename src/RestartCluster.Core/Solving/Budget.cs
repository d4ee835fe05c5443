namespace RestartCluster.Core.Solving;

/// <summary>
/// The work that a solution may still do, in about nanoseconds. It is counted, so no result depends on a clock.
/// </summary>
internal sealed class Budget(double most, CancellationToken token)
{
    public double Left { get; private set; } = most;

    public void Spend(double cost)
    {
        token.ThrowIfCancellationRequested();
        Left -= cost;
    }
}
