using RestartCluster.Core.Kernel;

namespace RestartCluster.Core.Plans;

/// <summary>
/// Trials and their plan. What comes of them depends on this record and the experiment alone, so a unit can run again anywhere.
/// </summary>
internal sealed record WorkUnit(Plan Plan, ulong Key, long Roots, SavedStates Saved) : TrialSet(Key, Roots, Saved)
{
    /// <summary>What to run in place of trials.</summary>
    public PilotTask? Task { get; init; }
}

/// <param name="Children">Units for the trials that were still pending when the event budget ran out.</param>
internal sealed record UnitResult(Outcome Outcome, ImmutableArray<WorkUnit> Children);
