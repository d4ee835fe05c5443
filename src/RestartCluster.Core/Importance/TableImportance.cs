using RestartCluster.Core.Measures;
using RestartCluster.Core.Solving;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Importance;

/// <summary>ln V of every state of a chain, or of the part of it that matters, solved from the balance equations.</summary>
/// <param name="isRequired">Whether the user asked for it, so that too many states are an error.</param>
internal sealed class TableImportance(int mostStates, bool isRequired = false) : IImportanceSource
{
    /// <summary>Nothing does much better than a tilt whose paths have a relative variance below this.</summary>
    private const double NearlyZeroVariance = 3;

    public async Task Suggest(IImportanceSearch search)
    {
        if (await new BoxSearch(search, isRequired).Run(mostStates) is not var (listing, table))
        {
            InvalidExperimentException.Require(
                !isRequired, "method",
                $"the states that matter are too many to list (over {mostStates:N0}); use 'learned' instead");
        }
        else if (table.IsImpossible && search.Pilots.Measure is { Others.IsEmpty: true, Form: not AnswerForm.Reciprocal })
        {
            search.Settle();
            search.Pilots.SetImpossible($"no path through the {table.States:N0} states leads to it");
        }
        else if (double.IsNegativeInfinity(table.AtStart) && listing == new Listing())
        {
            if (table.IsImpossible && search.Pilots.Measure.Form == AnswerForm.Reciprocal)
                throw new InfiniteValueException($"no path through the {table.States:N0} states leads to the event");
            search.Settle();
            search.Pilots.Warnings.Add(table.IsImpossible
                ? $"The event was not seen, and is impossible: no path through the {table.States:N0} states leads to it."
                : "The event can happen, but its probability is too small for double precision, below 1e-308.");
        }
        else if (await search.Try(
            Suggestion.OfLogValue($"the exact values of {table.States:N0} states", new(null, listing) { Values = table.Values }))
            is { Levels: null, Run: { IsInformative: true } run } && run.Work < NearlyZeroVariance * run.CostPerPath)
        {
            search.Settle();
        }
    }
}
