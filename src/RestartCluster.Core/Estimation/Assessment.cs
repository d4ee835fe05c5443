using RestartCluster.Core.Measures;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Estimation;

/// <summary>What the replications so far say, whether that can be trusted, and whether to stop.</summary>
internal sealed class Assessment
{
    /// <summary>
    /// Fewer replications with a reward say too little about the variance, and a run could stop on a lucky one.
    /// </summary>
    private const int FewestContributors = 32;

    private const double MostDrift = 3.5;

    /// <summary>The kernel's single precision allows no narrower interval.</summary>
    private const double FinestPrecision = 5e-6;

    /// <summary>Without a time limit, a run that has seen nothing in so many events gives up.</summary>
    private const long MostEventsWithoutHit = 10_000_000_000;

    private readonly Experiment experiment;
    private readonly Checkpoint checkpoint;

    public Assessment(Experiment experiment, Checkpoint checkpoint)
    {
        (this.experiment, this.checkpoint) = (experiment, checkpoint);
        var ratio = new RatioEstimate(checkpoint.Batches.Items);
        Estimate = EstimateOf(ratio);
        EffectiveSampleSize = 1 / ((1.0 / checkpoint.Total.Roots) + (ratio.Error * ratio.Error));
        Warnings = checkpoint.Total.Hits == 0 || checkpoint.Total.Overrun ? [] : [.. WarningsOf(ratio)];
        bool isPrecise = Estimate.Precision <= experiment.Stop.Precision && Warnings.IsEmpty;
        Converges = isPrecise && checkpoint.Pilots.Warnings.IsEmpty;
        IsAtFinest = !isPrecise && Warnings.IsEmpty && Estimate.Precision <= 1.05 * FinestPrecision;
        bool isHopeless = (Estimate.Precision, experiment.Stop.TimeLimit) is (null, null)
            && checkpoint.Total.Events > MostEventsWithoutHit;
        Stops = isPrecise || IsAtFinest || isHopeless;
    }

    public Estimate Estimate { get; }

    /// <summary>Why the interval cannot be trusted yet, each with what to do.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>(Σ w)² / Σ w² over the main trials' contributions w.</summary>
    public double EffectiveSampleSize { get; }

    public bool Converges { get; }

    /// <summary>Whether the precision asked is finer than any run can give.</summary>
    public bool IsAtFinest { get; }

    public bool Stops { get; }

    public static Estimate Unknown(Measure measure) =>
        new(0, 0, measure.Form is AnswerForm.Probability or AnswerForm.Complement ? 1 : double.PositiveInfinity, null);

    /// <param name="other">The place among the measure's other events.</param>
    public Estimate EstimateOf(int other) => EstimateOf(new RatioEstimate(checkpoint.Batches.Items, other + 1));

    private Estimate EstimateOf(RatioEstimate ratio)
    {
        var (measure, confidence) = (experiment.Measure, experiment.Stop.Confidence);
        if (checkpoint.Total.Overrun || checkpoint.Batches.Items.Count < 2 || double.IsNaN(ratio.Value))
            return Unknown(measure);

        // The rule of three: an outcome that n paths never showed may still have a probability of about 3 / n.
        double unseen = Math.Min(1, -Math.Log((1 - confidence) / 2) / checkpoint.Total.Roots);
        if (ratio.Contributors == 0)
        {
            bool isBounded = checkpoint.Pilots.Plan?.Method == Plan.Crude && measure.IsPathProbability;
            return !isBounded ? Unknown(measure)
                : measure.Form == AnswerForm.Complement ? new(1, 1 - unseen, 1, unseen / 2)
                : new(0, 0, unseen, null);
        }

        var (below, above) = ratio.Reach(confidence);
        (below, above) =
            (double.Hypot(Math.Max(below, unseen), FinestPrecision), double.Hypot(Math.Max(above, unseen), FinestPrecision));
        double value = ratio.Value, low = value * (1 - below), high = value * (1 + above);
        (value, low, high) = measure.Form switch
        {
            AnswerForm.Probability => (Math.Min(value, 1), Math.Clamp(low, 0, 1), Math.Min(high, 1)),
            AnswerForm.Complement => (Math.Max(1 - value, 0), Math.Max(1 - high, 0), Math.Clamp(1 - low, 0, 1)),
            AnswerForm.Reciprocal => (1 / value, 1 / high, low > 0 ? 1 / low : double.PositiveInfinity),
            _ => (value, Math.Min(low, high), Math.Max(low, high)),
        };
        return Estimate.Between(value, low, high);
    }

    private IEnumerable<string> WarningsOf(RatioEstimate ratio)
    {
        bool isTilted = checkpoint.Pilots.Plan is { ChangesRates: true };
        string remedy = isTilted ? "Run longer, or leave the tilt to the pilots." : "Run longer, or try 'importance: learned'.";
        if (ratio.Contributors < FewestContributors)
        {
            yield return $"Only {ratio.Contributors} replications met the event, too few for an interval. Run longer.";
        }
        else if (Math.Abs(ratio.Skew) > RatioEstimate.MostSkew && !(Estimate.Precision <= experiment.Stop.Precision))
        {
            string cause = isTilted
                ? "The likelihood ratio is heavy-tailed"
                : "A few retrial subtrees carry most of the estimate";
            yield return $"{cause}: one replication has {100 * ratio.LargestShare:F0}% of the variance, "
                + $"so the truth may lie above the interval. {remedy}";
        }
        else if (Math.Abs(ratio.Drift(checkpoint.Batches.Items)) > MostDrift)
        {
            yield return $"The estimate drifts: the two halves of the run disagree by more than chance allows. {remedy}";
        }
    }
}
