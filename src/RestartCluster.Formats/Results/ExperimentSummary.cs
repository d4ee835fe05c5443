using RestartCluster.Core.Models;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Formats.Experiments;
using static RestartCluster.Formats.Results.Figures;

namespace RestartCluster.Formats.Results;

/// <summary>An experiment told back to its author, who can then see whether it was understood.</summary>
internal static class ExperimentSummary
{
    private const int MostListed = 12;

    public static string Write(LocatedExperiment located)
    {
        var (experiment, stop) = (located.Experiment, located.Experiment.Stop);
        string limit = stop.TimeLimit is { } time ? $", or after {Time(time.TotalSeconds)}" : "";
        string[] lines =
        [
            $"Model:    {Describe(experiment.Model.Compile())}",
            $"Measure:  {located.Quantity}, {located.Reword(experiment.Measure.Words)}",
            .. located.TimeUnit is { } unit ? [$"Unit:     times are in {unit.Name}"] : Array.Empty<string>(),
            $"Method:   {experiment.Request.Method}, seed {experiment.Seed}",
            $"Stop:     at {Short(100 * stop.Precision)}% precision with {Short(100 * stop.Confidence)}% confidence{limit}",
            .. located.Warnings.Select(warning => $"Warning:  {warning}"),
        ];
        return TerminalText.Block(lines) + (Loads.Of(experiment.Model) is { } loads ? $"\n{loads}" : "");
    }

    private static string Describe(CompiledModel model)
    {
        if (model.Tree is { Events.Length: var events } tree)
        {
            return $"a fault tree of {events} events ({tree.Events.Count(node => node.IsRenewable)} repaired), "
                + $"{tree.Names.Length - events} gates, {tree.Dependencies.Length} dependencies and {tree.Inspections.Length} inspections";
        }

        string kind = model is MarkovModel chain
            ? $"a {(chain.IsDiscreteTime ? "discrete" : "continuous")}-time Markov chain "
                + $"with {chain.Transitions.Length} transitions"
            : "a discrete-event model";
        string names = string.Join(", ", model.Variables.Take(MostListed).Select(variable => variable.Name));
        int more = model.Variables.Length - MostListed;
        return $"{kind}, over {names}{(more > 0 ? $" and {more} more variables" : "")}";
    }
}
