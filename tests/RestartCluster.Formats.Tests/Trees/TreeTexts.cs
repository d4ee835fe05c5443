using RestartCluster.Core.Estimation;
using RestartCluster.Core.Methods.CutSets;
using RestartCluster.Core.Plans;
using RestartCluster.Formats.Experiments;

namespace RestartCluster.Formats.Tests.Trees;

internal static class TreeTexts
{
    public static ExperimentSource Source(string text, string property = "unreliability(1)") =>
        ExperimentSource.Of(text, "tree.dft") with { Options = new() { Property = property } };

    /// <summary>A Galileo file whose top event is T.</summary>
    public static Experiment Dft(string statements, string property = "unreliability(1)") =>
        Source($"toplevel T; {statements}", property).Read();

    /// <summary>A model of the type fault-tree whose top event is T.</summary>
    public static Experiment Tree(string keys, string property) =>
        ExperimentSource.Of($"model: {{type: fault-tree, top: T, {keys}}}\nmeasure: {{property: '{property}'}}").Read();

    public static Experiment Forcing(this Experiment experiment, bool forces = true) =>
        experiment with { Request = new PlanRequest(CutSetMethod.Word).With(CutSetMethod.Forcing, forces) };

    public static string Each(int count, Func<int, string> text) => string.Join(' ', Enumerable.Range(0, count).Select(text));
}
