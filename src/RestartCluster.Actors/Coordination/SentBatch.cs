namespace RestartCluster.Actors.Coordination;

/// <summary>What the scheduler knows of a work batch that is out with a worker.</summary>
/// <param name="ahead">The requests that the worker had to clear to finish this work batch, its own included.</param>
internal sealed class SentBatch(WorkBatch batch, WorkerQueue queue, TimeSpan at, int ahead)
{
    public WorkBatch Batch => batch;

    public WorkerQueue Queue => queue;

    public TimeSpan At { get; } = at;

    public int Ahead => ahead;

    /// <summary>When it was last sent, or known to have arrived.</summary>
    public TimeSpan LastSent { get; set; } = at;

    /// <summary>When it, or one that it waits behind, last advanced.</summary>
    public TimeSpan LastHeard { get; set; } = at;

    /// <summary>Whether its requests have been queued for another worker already.</summary>
    public bool IsLate { get; set; }

    public bool WantsHelp { get; set; }
}
