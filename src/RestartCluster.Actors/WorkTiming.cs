namespace RestartCluster.Actors;

/// <summary>The actors' timing. It decides where and when a unit runs, never what comes of it.</summary>
internal sealed record WorkTiming
{
    /// <summary>How often progress is reported and unanswered messages are looked over.</summary>
    public TimeSpan Tick { get; init; } = TimeSpan.FromMilliseconds(250);

    /// <summary>After this long without an answer, a message is sent again.</summary>
    public TimeSpan Repeat { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>A replication in stages keeps to one thread for this long. Those that the pilots size end sooner.</summary>
    public TimeSpan Alone { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>The least work to keep queued at a worker. It must cover a round trip.</summary>
    public TimeSpan LeastQueuedWork { get; init; } = TimeSpan.FromMilliseconds(20);

    public TimeSpan MostQueuedWork { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Work that is out when the run converges is wasted, so the queue stays a small share of the run.</summary>
    public TimeSpan QueuedWork(TimeSpan elapsed) =>
        new(Math.Clamp(elapsed.Ticks / 25, LeastQueuedWork.Ticks, MostQueuedWork.Ticks));
}
