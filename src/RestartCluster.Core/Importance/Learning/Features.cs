using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models;
using RestartCluster.Core.Pilots;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>What a learned function may read of a state.</summary>
/// <param name="All">The smooth ones first.</param>
/// <param name="Smooth">How many of them hinges may read.</param>
internal sealed record Features(ImmutableArray<Expr> All, int Smooth)
{
    /// <param name="relevant">The variables to read.</param>
    public static Features Of(CompiledModel model, Expr @event, IReadOnlyCollection<string> relevant)
    {
        var variables = model.Variables.Where(v => v.Max > v.Min && relevant.Contains(v.Name)).ToArray();
        Expr[] parts = [.. EventDistance.Parts(@event)];
        bool readsParts = parts.Length > 1 || @event.VariableNames().Except(relevant).Any();
        Expr[] smooth = [.. variables.Select(v => new Variable(v.Name)), .. readsParts ? parts : []];

        // A bound switches transitions off, as an empty queue does its service, and V has a kink there.
        var wide = variables.Where(v => v.Max - v.Min > 1).ToArray();
        var aboveMin = wide.Where(v => double.IsFinite(v.Min)).Select(v => Expr.Min(new Variable(v.Name), v.Min + 1));
        var belowMax =
            wide.Where(v => double.IsFinite(v.Max) && v.Max - v.Min > 2).Select(v => Expr.Max(new Variable(v.Name), v.Max - 1));
        return new([.. smooth, .. aboveMin, .. belowMax], smooth.Length);
    }
}
