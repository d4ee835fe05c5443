namespace RestartCluster.Actors;

/// <summary>
/// How long to wait for word of some work before it is given to another as well. Units differ too much in length for a mean to
/// tell, so it goes by the longest wait that ended well: a false alarm then triples the patience, and there can be only a few.
/// </summary>
internal sealed class Patience(WorkTiming timing)
{
    private TimeSpan? longest;

    public void Note(TimeSpan waited) => longest = longest > waited ? longest : waited;

    /// <summary>Never before the first answer, since nothing says that another worker would be quicker.</summary>
    public bool IsExhausted(TimeSpan waited) => waited > (4 * timing.Tick) + (3 * longest);
}
