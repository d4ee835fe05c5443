using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Experiments;

namespace RestartCluster.Formats.Results;

/// <summary>A result together with the name of what was estimated, as in <c>P(q2 >= 30)</c>.</summary>
internal sealed record NamedResult(string Quantity, Result Result)
{
    /// <summary>f_O, the time of an event over its time in crude simulation, if that was measured.</summary>
    public double? Overhead { get; init; }

    /// <summary>The gain over crude simulation, if it was measured for a method whose levels do not give it.</summary>
    public double? MeasuredGain { get; init; }

    /// <summary>Of a result that is a time, if the experiment has units.</summary>
    public string? Unit { get; init; }

    /// <summary>False if the run ended before it saw the event: its zero is then not an estimate.</summary>
    public bool HasEstimate => Result is not { Converged: false, Estimate.Precision: null, Hits: 0 };

    /// <summary>A result as its user sees it, with the warnings about the input.</summary>
    public static NamedResult Of(LocatedExperiment located, Result result) => new(
        located.Quantity,
        result with
        {
            Warnings = [.. located.Warnings, .. result.Warnings.Select(located.Reword)],
            Notes = [.. result.Notes.Select(located.Reword)],
            Others = [.. result.Others.Select(other => other with { Name = located.Reword(other.Name) })],
            Alternatives = [.. result.Alternatives.Select(one => one with { Event = located.Reword(one.Event) })],
        })
    {
        Unit = located.ResultUnit?.Name,
    };
}
