using RestartCluster.Core.Kernel;
using RestartCluster.Core.Plans;

namespace RestartCluster.Actors.Coordination;

/// <summary>
/// What came of the pilots' units. Pilots that start again ask for the same units, and so get back to where they were without
/// simulating. An answer that is missing only costs its time again.
/// </summary>
internal interface IPilotAnswers
{
    Outcome? Find(WorkUnit unit);

    void Keep(WorkUnit unit, Outcome outcome);
}
