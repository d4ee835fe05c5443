using RestartCluster.Core.Estimation;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>An experiment that remembers where its parts were written.</summary>
/// <param name="Quantity">What it measures, in symbols, as in <c>P(q2 >= 30)</c>.</param>
internal sealed record LocatedExperiment(Experiment Experiment, string Quantity, Func<string, Location> Find)
{
    /// <summary>Doubts about the input that do not stop the run.</summary>
    public ImmutableArray<string> Warnings { get; init; } = [];

    /// <summary>Gives a file and a line to an error that showed only while simulating.</summary>
    public InputException Locate(InvalidExperimentException error) => new(Find(error.Place), error.Message);
}
