using RestartCluster.Core.Estimation;
using RestartCluster.Core.Estimation.Sizing;
using RestartCluster.Core.Measures;
using RestartCluster.Formats.Documents;
using RestartCluster.Formats.Expressions;
using RestartCluster.Formats.Input;

namespace RestartCluster.Formats.Experiments;

/// <summary>An experiment, a range of one of its parameters, and a target for its measure.</summary>
internal sealed class SizeQuestion
{
    public const string RangeOption = "--for", TargetOption = "--target";

    private const double LargestWhole = 1e15;

    private readonly ExperimentSource source;

    /// <param name="range">As in <c>K=5..200</c>.</param>
    public SizeQuestion(ExperimentSource source, string range, string target)
    {
        if (range.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var bounds] || !ExpressionParser.IsName(name)
            || bounds.Contains("...") || bounds.Split(["..", ":"], StringSplitOptions.TrimEntries) is not [var from, var to])
            throw Error($"expected NAME=FROM..TO, as in K=5..200, but found {InputException.Quote(range)}");
        var numbers = new OptionNumbers(RangeOption, bounds);
        double[] ends = [.. new[] { from, to }.Select(numbers.Read).Order()];
        if (ends[0] == ends[1])
            throw Error($"the range {InputException.Quote(bounds)} has only one value");

        bool isWhole = !from.Contains('.') && !to.Contains('.') && ends.All(double.IsInteger);
        if (isWhole && ends.Any(end => Math.Abs(end) > LargestWhole))
            throw Error("whole numbers go up to 1e15; write a bound with a decimal point to search among all numbers");
        (this.source, Sweep) = (source, new([name], []) { NamedIn = RangeOption, Units = [new(name, numbers.Suffix)] });

        var opened = ends.Select(Open).ToArray();
        UnstableEnds = [.. ends.Where((_, i) => opened[i] is null)];
        var located = opened[0] ?? opened[1] ?? Sweep.Open(source, [ends[1]]);
        var experiment = located.Experiment;
        (Goal, TargetUnit) = (new(ends[0], ends[1], isWhole, ReadTarget(target, located.ResultUnit)), located.ResultUnit?.Name);
        if (experiment.Measure is Derived { Test: not null })
            throw new InputException(new("--property"), "a target needs a value, so ask with =? and not with a threshold");
        if (experiment.Measure is { Form: AnswerForm.Probability or AnswerForm.Complement } and not DelayQuantile
            && Goal.Target >= 1)
            throw new InputException(new(TargetOption), "the measure is a probability, so the target must be below 1");
        Stop = experiment.Stop;
        Goal = Goal with { IsLowerBound = experiment.Measure.Form == AnswerForm.Reciprocal, Precision = Stop.Precision };
    }

    public SizeGoal Goal { get; }

    /// <summary>That of the measure, to which the target has been converted.</summary>
    public string? TargetUnit { get; }

    /// <summary>Names the parameter, and has no points.</summary>
    public Sweep Sweep { get; }

    /// <summary>Its time limit is for the whole search.</summary>
    public StopRule Stop { get; }

    public ImmutableArray<double> UnstableEnds { get; }

    public string Label(double value) => Sweep.Label([value]);

    public ExperimentSource SourceAt(double value) => Sweep.At(source, [value]);

    public bool IsStable(double value) => Open(value) is not null;

    /// <summary>The experiment of one run, or null if the model is unstable there.</summary>
    public LocatedExperiment? Open(SizeStep step) => Open(step.Value) is { } located
        ? located with { Experiment = located.Experiment with { Stop = new(step.Precision, Stop.Confidence) } }
        : null;

    private LocatedExperiment? Open(double value)
    {
        try
        {
            return Sweep.Open(source, [value]);
        }
        catch (InputException error) when (error.IsInstability)
        {
            return null;
        }
    }

    private static double ReadTarget(string text, Unit? unit)
    {
        var target = Entry.Option(TargetOption, text, new() { Units = { TimeUnit = unit ?? Unit.Second } })!;
        return unit is null ? target.Positive()
            : target.Measured().Power == 0
                ? throw target.Error($"the measure is a time with a unit, so write {text} {unit.Name} or the like")
            : target.Positive(entry => entry.Time());
    }

    private static InputException Error(string cause) => new(new(RangeOption), cause);
}
