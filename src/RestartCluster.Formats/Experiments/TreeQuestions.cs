using System.Text.RegularExpressions;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.FaultTrees;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Input;
using static System.FormattableString;

namespace RestartCluster.Formats.Experiments;

/// <summary>Brings together a fault tree and the property that is asked of it.</summary>
internal static partial class TreeQuestions
{
    public const string Properties = "unavailability, mttf, unreliability or 'unreliability(T)'";

    /// <param name="property">Null if the experiment has a measure of its own.</param>
    public static ModelFileContent Ask(FaultTreeModel tree, Entry? property)
    {
        var graph = tree.Graph;
        var (measure, quantity) = property is null ? default : ReadProperty(property, tree.TopEvent);
        return new(tree, measure)
        {
            Quantity = quantity,
            Names = graph.Nodes.SelectMany(node => new[] { (graph.Names[node], node), (graph.Variables[node], node) }).Distinct()
                .ToImmutableDictionary(name => name.Item1, name => graph.Failed(name.node)),
            Locate = place => place.Split('/')[0] == "measure" ? property?.At : null,
            Warnings = [.. Doubts(graph)],
        };
    }

    private static (Measure? Measure, string? Quantity) ReadProperty(Entry property, Expr top)
    {
        var parts = Property().Match(property.Text()).Groups;
        double? time = parts["time"] is { Success: true, Value: var text }
            ? (property with { Name = "the time", Value = new Scalar(property.At, text) }).Time()
            : null;
        return (parts["name"].Value.ToLowerInvariant(), time) switch
        {
            ("unavailability", null) => (new SteadyState(top), "unavailability"),
            ("mttf", null) => (new MeanTime(top), "mttf"),
            ("unreliability", null) => (new Reach(top), "unreliability"),
            ("unreliability", _) =>
                (new Reach(top, Within: time), Invariant($"unreliability({time:G12}{property.Scope.Units.InUse?.Suffix(1)})")),
            _ => throw property.Error($"unknown property {InputException.Quote(property.Text())}; a fault tree has {Properties}"),
        };
    }

    private static IEnumerable<string> Doubts(TreeGraph graph)
    {
        if (graph.Spares.Nested is { } nested)
            yield return $"Tools differ on a spare gate within a spare, as '{nested}' is. Here all of an unclaimed spare is dormant.";
        if (Array.Find(graph.Events, node => node is { Source.DetectedAfter: > 0, Inspections: [] }) is { } unseen)
            yield return $"No inspection looks at '{unseen.Source.Name}', so the phase after which it is found has no effect.";
        if (Array.Find(graph.Events, node => node.Source is { Probability: > 0, Life: not null }) is { } both)
        {
            yield return $"'{both.Source.Name}' is failed from the start with its probability, and otherwise fails with time. "
                + "DFTCalc would take that as the probability that it can fail at all.";
        }
    }

    [GeneratedRegex(@"^(?<name>\w+)\s*(?:\((?<time>.+)\))?$")]
    private static partial Regex Property();
}
