using RestartCluster.Core.Kernel;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.Plans;

/// <summary>
/// A stretch of the pilots that one worker runs by itself, with its many small units and the computing between them. Like any
/// unit, it depends on its record and the experiment alone.
/// </summary>
internal abstract record PilotTask
{
    /// <param name="plan">The model as it is, with its paths cut.</param>
    /// <param name="answer">Runs a request here and now.</param>
    public abstract Outcome Run(
        Model model, Measure measure, Plan plan, Func<WorkRequest, Outcome> answer, CancellationToken token);
}
