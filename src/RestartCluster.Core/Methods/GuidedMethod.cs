using RestartCluster.Core.Models;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Methods;

/// <summary>A method that works out its own way to the event, and so needs no importance function.</summary>
internal abstract class GuidedMethod : Method
{
    public override bool NeedsImportance => false;

    /// <summary>Whether it is likely to be best for the model, so that it is tried before any other.</summary>
    public abstract bool GoesFirst(CompiledModel model, double precision);

    /// <summary>Makes a plan and runs it briefly. Null if it does not lead to every alternative of the event.</summary>
    public abstract Task<Candidate?> Try(PilotContext pilots);

    /// <summary>Whether the model may have a way to the event that the method does not see.</summary>
    public abstract bool NeedsAudit(PilotContext pilots, Candidate tried);
}
