namespace RestartCluster.Core.Plans;

/// <summary>A unit that an estimation wants run, together with all its descendants.</summary>
internal sealed record WorkRequest(WorkRequestId Id, WorkUnit Unit);

/// <summary>The same in every run of an experiment, whatever the order in which answers come.</summary>
/// <param name="Replication">From 0, or <see cref="Pilot"/>.</param>
/// <param name="Round">The pilot round, or the stage of a replication that has stages.</param>
internal readonly record struct WorkRequestId(long Replication, int Round, int Index)
{
    public const long Pilot = -1;
}
