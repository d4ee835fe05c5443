using System.Collections.Concurrent;
using System.Diagnostics;
using RestartCluster.Node.Wire;

namespace RestartCluster.Node.Clustering;

/// <summary>What a process knows of other nodes. It outlasts each membership.</summary>
internal sealed class Peers(ImmutableArray<string> seeds)
{
    // A caller founds its cluster after 5 s. One that cannot, as for want of the database, must not keep all work stopped.
    private static readonly TimeSpan GivesWayFor = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan GivesWayEvery = TimeSpan.FromMinutes(10);

    private readonly ConcurrentDictionary<string, bool> coordinators = [];
    private volatile Stopwatch? sinceGivingWay;

    /// <summary>Those that it has met, and that could admit it again.</summary>
    public ICollection<string> Coordinators => coordinators.Keys;

    /// <summary>
    /// Whether a rollback to the first release is under way. Its nodes exit when a cluster of another build answers, and its
    /// rollout would never get past the first coordinator. So this node keeps silent and out of any cluster for a while.
    /// </summary>
    public bool GivesWay => sinceGivingWay?.Elapsed < GivesWayFor;

    public void Met(string coordinator) => coordinators[coordinator] = true;

    public void Heard(Hello hello, string from)
    {
        bool isFirstRelease = !hello.Version.Contains('+');
        if (isFirstRelease && seeds.Contains(from) && !(sinceGivingWay?.Elapsed < GivesWayEvery))
            sinceGivingWay = Stopwatch.StartNew();
    }
}
