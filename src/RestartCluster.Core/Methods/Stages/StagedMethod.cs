using RestartCluster.Core.Importance;
using RestartCluster.Core.Methods.Restart;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Methods.Stages;

/// <summary>
/// A method that chooses its levels by a <see cref="StagePilot"/>. RESTART stands in while importances are compared.
/// </summary>
internal abstract class StagedMethod : Method
{
    public override async Task<Candidate?> Try(PilotContext pilots, Suggestion suggestion) =>
        await new RestartMethod().Try(pilots, suggestion, new()) is { } tried ? tried with { Name = suggestion.Name } : null;
}
