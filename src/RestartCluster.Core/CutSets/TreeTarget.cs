using RestartCluster.Core.Measures;
using RestartCluster.Core.Models;

namespace RestartCluster.Core.CutSets;

internal enum TreeQuestion
{
    Unavailability,
    Unreliability,
    MeanTime,
}

/// <summary>A measure as a question about the failure of one node of a fault tree.</summary>
/// <param name="Within">The mission time of an unreliability; else infinite.</param>
internal sealed record TreeTarget(TreeQuestion Question, int Node, double Within = double.PositiveInfinity)
{
    public bool IsFirstPassage => Question != TreeQuestion.Unavailability;

    /// <summary>Null if the model is no tree, or the measure has no such form.</summary>
    public static TreeTarget? Of(CompiledModel model, Measure measure) =>
        model.Tree?.NodeOf(measure.Event) is not { } node || !measure.Others.IsEmpty ? null : measure switch
        {
            SteadyState { AtArrivals: null } => new(TreeQuestion.Unavailability, node),
            MeanTime => new(TreeQuestion.MeanTime, node),
            Reach { Before: null, Unless: null, From: 0, IsComplement: false } reach =>
                new(TreeQuestion.Unreliability, node, reach.Within ?? double.PositiveInfinity),
            _ => null,
        };
}
