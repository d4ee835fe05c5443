using RestartCluster.Core.Estimation;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>An experiment that remembers where its parts were written.</summary>
/// <param name="Quantity">What it measures, in symbols, as in <c>P(q2 >= 30)</c>.</param>
internal sealed record LocatedExperiment(Experiment Experiment, string Quantity, Func<string, Location> Find)
{
    /// <summary>Doubts about the input that do not stop the run.</summary>
    public ImmutableArray<string> Warnings { get; init; } = [];

    /// <summary>In which its times are counted; null if they have no unit.</summary>
    public Unit? TimeUnit { get; init; }

    /// <summary>That of the result, if it is a time and has one.</summary>
    public Unit? ResultUnit => TimeUnits.GivesTime(Experiment.Measure) ? TimeUnit : null;

    /// <summary>Puts the user's names, such as those of states, in place of the numbers that stand for them.</summary>
    public Func<string, string> Reword { get; init; } = text => text;

    /// <summary>Gives a file and a line to an error that showed only while simulating.</summary>
    public InputException Locate(InvalidExperimentException error) => new(Find(error.Place), Reword(error.Message));
}
