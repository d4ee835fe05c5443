using Akka.Configuration;

namespace RestartCluster.Node.Clustering;

/// <summary>The waits of membership. They follow from two of Akka's settings, so that those serve for a slow network.</summary>
internal sealed class MembershipTiming(Config hocon)
{
    /// <summary>How often a node looks at the lease and the members.</summary>
    public static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(500);

    /// <summary>The lease lapses at about the time when the failure detector gives up on its holder.</summary>
    public TimeSpan LeaseLapse { get; } =
        hocon.GetTimeSpan("akka.cluster.failure-detector.acceptable-heartbeat-pause") + TimeSpan.FromSeconds(1);

    /// <summary>A link that has been broken for this long costs one of its ends the membership.</summary>
    public TimeSpan StableAfter { get; } = hocon.GetTimeSpan("akka.cluster.split-brain-resolver.stable-after");

    /// <summary>For the first answer of a node, which needs a connection.</summary>
    public TimeSpan ReplyTimeout => LeaseLapse / 2;

    /// <summary>Longer than any takeover: the lease's lapse, the downing of other members, and their removal.</summary>
    public TimeSpan GiveUpAfter => 2 * (LeaseLapse + StableAfter);
}
