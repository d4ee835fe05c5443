using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Methods.Exact;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;
using RestartCluster.Core.Validation;

namespace RestartCluster.Core.Estimation;

/// <summary>Puts the results of a <see cref="Derived"/> measure's terms together, by interval arithmetic.</summary>
internal sealed class DerivedReport
{
    /// <summary>More terms than these are not told one by one.</summary>
    private const int MostListed = 12;

    private readonly Experiment experiment;
    private readonly Derived measure;
    private readonly Result[] known;
    private readonly Estimate[] estimates;
    private readonly Dictionary<string, int> places;
    private readonly Estimate estimate;
    private readonly bool hasValue;

    /// <param name="results">Null for each term that has not begun.</param>
    public DerivedReport(Experiment experiment, IReadOnlyList<Result?> results)
    {
        (this.experiment, measure, known) = (experiment, (Derived)experiment.Measure, [.. results.OfType<Result>()]);
        places = Enumerable.Range(0, results.Count).ToDictionary(i => Term.ValueOf(i).Name);
        estimates = [.. results.Select((result, i) => result?.Estimate ?? Unknown(i))];
        Estimate[] sound =
            [.. results.Select((result, i) => result is not null && IsSound(result) ? result.Estimate : Unknown(i))];
        Holds = measure.Test is { } test && Bounds(test, sound) is { IsPoint: true } truth ? truth.Low != 0 : null;

        var (least, most) = measure.Range ?? (measure.Value, measure.Value);
        var (low, high) = (Bounds(least, estimates).Low, Bounds(most, estimates).High);
        double value = measure.Value.Evaluate(name => estimates[places[name]].Value);
        hasValue = known.Length == results.Count && !double.IsNaN(value) && !double.IsNegativeInfinity(value)
            && !known.Any(result => result is { Converged: false, Estimate.Precision: null, Hits: 0 });
        estimate = hasValue
            ? Estimate.Between(Math.Clamp(value, low, high), low, high)
            : new(Math.Clamp(0, low, high), low, high, null);

        Estimate Unknown(int term) => Assessment.Unknown(measure.Terms[term].Measure);
    }

    /// <summary>By the intervals that can be trusted; null if they do not decide it.</summary>
    public bool? Holds { get; }

    public bool AreTermsConverged => known.All(result => result.Converged);

    public bool MayBeZero => estimate.Low <= 0 && estimate.High >= 0;

    /// <summary>Also true where no more work would help.</summary>
    public bool IsPrecise => estimate.Precision <= experiment.Stop.Precision || !hasValue || Differ();

    /// <exception cref="InvalidExperimentException">The formula has no value, or not the same in all its states.</exception>
    public Result Finished()
    {
        if (AreTermsConverged && Holds is null)
            RequireValue();
        if (measure.Test is null)
        {
            return !AreTermsConverged || IsPrecise ? Result(AreTermsConverged, TermWarnings()) : Result(
                false, ["The value is far smaller than its terms, or very sensitive to them, so the precision was not reached."]);
        }

        string straddles = known.All(result => result.Method == ExactMethod.Word)
            ? "The value equals the threshold to within the numerical error, so the property is not decided."
            : "The interval holds the threshold, so the property is not decided. Ask for a finer precision.";
        var decided =
            Holds is not null ? Result(true, []) : Result(AreTermsConverged, AreTermsConverged ? [straddles] : TermWarnings());
        return decided with { Verdict = new(Holds) };
    }

    public Result Unfinished(StopCause cause)
    {
        var warnings =
            cause == StopCause.None ? [] : TermWarnings().DefaultIfEmpty($"{Reporting.Why(cause)} before it converged.");
        return Result(false, warnings) with { Verdict = measure.Test is null ? null : new(null) };
    }

    // Paths that all had the same outcome bound the probability of the other, which is no reason for doubt.
    private static bool IsSound(Result result) =>
        result.Warnings.IsEmpty || result is { Method: Plan.Crude, Hits: 0, Replications: > 0, Estimate.High: <= 1 };

    private Interval Bounds(Expr e, Estimate[] terms) =>
        e.Enclose(name => terms[places[name]] is var term ? new(term.Low, term.High, IsWhole: false) : default);

    private bool Differ() =>
        measure.Range is var (least, most) && Bounds(least, estimates).High < Bounds(most, estimates).Low;

    private void RequireValue()
    {
        if (Differ() && measure.Range is var (least, most))
        {
            throw new InvalidExperimentException(
                "measure",
                $"the value depends on the state in which paths begin: it runs from {Middle(least):G6} to {Middle(most):G6}; "
                + "choose with a filter, as in filter(max, PROPERTY, \"init\")");
        }

        InvalidExperimentException.Require(
            hasValue, "measure", "the arithmetic on these results has no value, like 0/0 or the logarithm of 0");

        double Middle(Expr e) => e.Evaluate(name => estimates[places[name]].Value);
    }

    private IEnumerable<string> TermWarnings() => Told(result => result.Warnings);

    private IEnumerable<string> Told(Func<Result, IEnumerable<string>> texts) => measure.Terms.Zip(known)
        .SelectMany(term => texts(term.Second), (term, text) => estimates.Length == 1 ? text : $"{term.First.Name}: {text}")
        .Take(MostListed);

    private Result Result(bool converged, IEnumerable<string> warnings) => new(
        estimate,
        experiment.Stop.Confidence,
        converged,
        known.Select(result => result.Method).OrderBy(method => (method == ExactMethod.Word, method == Plan.Crude))
            .FirstOrDefault(ExactMethod.Word),
        experiment.Seed)
    {
        Events = known.Sum(result => result.Events),
        PilotEvents = known.Sum(result => result.PilotEvents),
        Replications = known.Sum(result => result.Replications),
        Hits = hasValue ? known.Sum(result => result.Hits) : 0,
        Plan = estimates.Length == 1 ? known.FirstOrDefault()?.Plan : null,
        Notes = estimates.Length <= MostListed
            ? [.. Told(result => result.Notes)]
            : [$"The value is made of {estimates.Length:N0} terms, each found by itself."],
        Warnings = [.. warnings],
        Others = estimates.Length is > 1 and <= MostListed
            ? [.. measure.Terms.Zip(estimates, (term, value) => new NamedEstimate(term.Name, value))]
            : [],
    };
}
