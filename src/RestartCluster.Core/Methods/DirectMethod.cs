using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Methods;

/// <summary>
/// A method that knows every way to the event from the model's structure. It needs no cycles or warm-up, no importance function
/// and no audit, so it goes before all of those.
/// </summary>
internal abstract class DirectMethod : Method
{
    public override bool NeedsImportance => false;

    /// <summary>Makes a plan and runs it briefly. Null if it has none; the pilots' progress then says why.</summary>
    public abstract Task<Candidate?> Try(PilotContext pilots);
}
