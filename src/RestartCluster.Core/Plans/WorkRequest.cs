namespace RestartCluster.Core.Plans;

/// <summary>What an estimation wants run: a pilot's unit with all its descendants, or a whole replication.</summary>
/// <param name="Unit">Of a replication it gives the plan, the key and the main trials. The worker makes its units.</param>
internal sealed record WorkRequest(WorkRequestId Id, WorkUnit Unit);

/// <summary>The same in every run of an experiment, whatever the order in which answers come.</summary>
/// <param name="Replication">From 0, or <see cref="Pilot"/>.</param>
/// <param name="Round">The pilot round, or the stage of a replication that has stages.</param>
internal readonly record struct WorkRequestId(long Replication, int Round, int Index)
{
    public const long Pilot = -1;

    public bool IsPilot => Replication == Pilot;
}
