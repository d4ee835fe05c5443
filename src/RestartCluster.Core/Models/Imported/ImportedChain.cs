using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.Markov;

namespace RestartCluster.Core.Models.Imported;

/// <summary>A Markov chain from a model file. Unlike a built-in model, nothing is known of its structure beforehand.</summary>
internal sealed record ImportedChain(MarkovModel Chain) : Model
{
    /// <summary>Its reader has checked it, and what it could not decide is among the chain's faults.</summary>
    public override void Validate()
    {
    }

    public override CompiledModel Compile() => Chain;

    public override IEnumerable<Expr> SuggestImportance(Expr @event) =>
        QueueingShape.Of(Chain)?.SuggestImportance(@event) ?? [];
}
