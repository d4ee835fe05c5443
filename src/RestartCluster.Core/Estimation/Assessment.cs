using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;

namespace RestartCluster.Core.Estimation;

/// <summary>What the replications so far say, whether that can be trusted, and whether to stop.</summary>
internal sealed class Assessment
{
    private const double MostDrift = 3.5;

    /// <summary>The kernel's single precision allows no narrower interval.</summary>
    private const double FinestPrecision = 5e-6;

    /// <summary>Without a time limit, a run that has seen nothing in so many events gives up.</summary>
    private const long MostEventsWithoutHit = 10_000_000_000;

    /// <summary>A run that is precise may go on for so many times as long, to sample what the audit found.</summary>
    private const double MostLonger = 100;

    /// <summary>
    /// How a path begins changes a mean time by at most a third of a warm-up, which is this share of a segment.
    /// </summary>
    private const double StartUpShare = 1.0 / (3 * LongRun.SegmentPerWarmUp);

    /// <summary>The precision of the share at its guess before a quantile has an interval.</summary>
    private const double WidestShare = 0.35;

    private readonly Experiment experiment;
    private readonly Checkpoint checkpoint;
    private readonly Unsampled unsampled;

    public Assessment(Experiment experiment, Checkpoint checkpoint)
    {
        var measure = checkpoint.Pilots.Plan?.Cut.Counted(experiment.Measure) ?? experiment.Measure;
        (this.experiment, this.checkpoint) = (experiment with { Measure = measure }, checkpoint);
        var (ratio, total) = (new RatioEstimate(checkpoint.Batches.Items), checkpoint.Total);
        unsampled = new(checkpoint.Pilots.Findings.Concat(StartUpBias()), total.Reward / total.Roots, total.Base / total.Roots);
        var share = EstimateOf(ratio, unsampled.After(total.Roots));
        (Estimate, bool isAstray) = measure is DelayQuantile quantile ? Quantile(quantile, share) : (share, false);
        EffectiveSampleSize = 1 / ((1.0 / checkpoint.Total.Roots) + (ratio.Error * ratio.Error));
        Warnings = checkpoint.Total.Hits == 0 || checkpoint.Total.Overrun ? [] : [.. WarningsOf(ratio, isAstray)];
        bool isPrecise = Estimate.Precision <= experiment.Stop.Precision && Warnings.IsEmpty;
        Converges = isPrecise && checkpoint.Pilots.Warnings.IsEmpty;
        IsAtFinest = !isPrecise && Warnings.IsEmpty && Estimate.Precision <= 1.05 * FinestPrecision;
        bool isHopeless = (Estimate.Precision, experiment.Stop.TimeLimit) is (null, null)
            && checkpoint.Total.Events > MostEventsWithoutHit;

        // A run goes on until it has sampled what it lacks, unless that would take too long.
        bool isStuck = ratio.Contributors >= checkpoint.Pilots.Plan?.FewestContributors
            && EstimateOf(ratio, default).Precision <= experiment.Stop.Precision
            && unsampled.PathsNeeded(experiment.Stop.Precision / Sensitivity(ratio)) / total.Roots > Math.Max(
                MostEventsWithoutHit / total.Events, MostLonger);
        Stops = HasNoRoom(ratio) || isPrecise || isAstray || IsAtFinest || isHopeless || isStuck;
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
        new(0, 0, measure is { Form: AnswerForm.Probability or AnswerForm.Complement } and not DelayQuantile
            ? 1
            : double.PositiveInfinity, null);

    /// <param name="other">The place among the measure's other events.</param>
    public Estimate EstimateOf(int other) => EstimateOf(new RatioEstimate(checkpoint.Batches.Items, other + 1), default);

    // Segments leave out how a path begins. The pilots accept that for the precision first asked, but a run may be refined.
    private IEnumerable<Finding> StartUpBias() =>
        checkpoint is { Pilots.Plan.Cut.WarmUp: not null, Total: var total } && experiment.Measure.Form == AnswerForm.Reciprocal
            ? [new("the model has just started", 0, 0, StartUpShare * total.Reward / total.Roots * total.Base / total.Roots)]
            : [];

    /// <param name="missing">The shares of the rewards and of the base that the run has not sampled.</param>
    private Estimate EstimateOf(RatioEstimate ratio, (double Reward, double Base) missing)
    {
        var (measure, confidence) = (experiment.Measure, experiment.Stop.Confidence);
        if (checkpoint.Total.Overrun || checkpoint.Batches.Items.Count < 2 || double.IsNaN(ratio.Value))
            return Unknown(measure);

        // The rule of three: an outcome that n paths never showed may still have a probability of about 3 / n.
        double unseen = Math.Min(1, -Ieee.Log((1 - confidence) / 2) / checkpoint.Total.Roots);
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
        double value = ratio.Value, low = value * (1 - below) / (1 + missing.Base), high = value * (1 + above + missing.Reward);
        (value, low, high) = measure.Form switch
        {
            AnswerForm.Probability => (Math.Min(value, 1), Math.Clamp(low, 0, 1), Math.Min(high, 1)),
            AnswerForm.Complement => (Math.Max(1 - value, 0), Math.Max(1 - high, 0), Math.Clamp(1 - low, unseen, 1)),
            AnswerForm.Reciprocal => (1 / value, 1 / high, low > 0 ? 1 / low : double.PositiveInfinity),
            _ => (value, Math.Min(low, high), Math.Max(low, high)),
        };
        return Estimate.Between(value, low, high)
            .Map(x => double.IsFinite(x) ? Math.CopySign((double)(Math.Abs(x) * experiment.AnswerUnit), x) : x);
    }

    // An interval for a share holds only once it is fairly narrow, however little of the time that leaves open.
    private (Estimate Time, bool IsAstray) Quantile(DelayQuantile quantile, Estimate atGuess)
    {
        var (reward, @base) = unsampled.After(checkpoint.Total.Roots);
        Estimate[] shares =
            [.. quantile.Others.Select((_, i) => EstimateOf(new(checkpoint.Batches.Items, i + 1), (reward, @base)))];
        if (!(atGuess.Precision <= WidestShare))
            return (Unknown(quantile), false);
        return quantile.Read(shares) is { } time
            ? (time, false)
            : (Unknown(quantile), shares[0].High < quantile.Tail || shares[^1].Low > quantile.Tail);
    }

    private bool HasNoRoom(RatioEstimate ratio) => experiment.Measure.Form is AnswerForm.Amount or AnswerForm.Reciprocal
        && Estimate.Precision > 0 && double.IsNormal(ratio.Value) && !double.IsNormal(Estimate.Value);

    // How many times larger a relative error is in the answer than in the ratio.
    private double Sensitivity(RatioEstimate ratio) =>
        experiment.Measure is DelayQuantile quantile ? -1 / Ieee.Log(quantile.Tail)
        : experiment.Measure.Form == AnswerForm.Complement && ratio.Value < 1 ? ratio.Value / (1 - ratio.Value) : 1;

    private string Missing((string Name, double Reward, double Base) part)
    {
        double share = Math.Max(part.Reward, part.Base);
        string size = share < 1 ? $"about {Digits.Round(100 * share, 2)}% of"
            : share < 1e6 ? $"about {Digits.Round(share, 1):N0} times" : "over a million times";
        string remedy = experiment.Request is { Method: PlanRequest.Auto, Given.IsEmpty: true }
            ? "Estimate that case by itself, from a start within it; a run that was refined may simply be started afresh."
            : "Leave the method and its settings to the pilots.";
        return $"The run has seldom or never sampled the paths on which {part.Name}. By the audit they hold {size} "
            + $"the {(part.Reward >= part.Base ? "event" : "time")} that it has seen. {remedy}";
    }

    private IEnumerable<string> WarningsOf(RatioEstimate ratio, bool isAstray)
    {
        if (isAstray)
        {
            double[] times = [.. experiment.Measure.Others.Select(other => other.X!.Value)];
            yield return $"The time lies {(EstimateOf(0).Value > ((DelayQuantile)experiment.Measure).Tail ? "above" : "below")} "
                + $"those that were tried, from {times[0]:G3} to {times[^1]:G3}. Give a better 'guess' under 'method'. "
                + "A waiting time is 0 if fewer customers wait than the tail.";
        }

        var (cause, remedy) = checkpoint.Pilots.Plan!.ExplainSkew;
        if (HasNoRoom(ratio))
            yield return $"The value is too {(Estimate.Value > 1 ? "large" : "small")} for double precision. Change its unit.";
        if (!unsampled.IsSmall(checkpoint.Total.Roots, experiment.Stop.Precision / Sensitivity(ratio)))
            yield return Missing(unsampled.Largest(checkpoint.Total.Roots).First());
        if (ratio.Contributors < checkpoint.Pilots.Plan.FewestContributors)
        {
            yield return $"Only {ratio.Contributors} replications met the event, too few for an interval. Run longer.";
        }
        else if (Math.Abs(ratio.Skew) > RatioEstimate.MostSkew && !(Estimate.Precision <= experiment.Stop.Precision))
        {
            yield return $"{cause}: one replication has {100 * ratio.LargestShare:F0}% of the variance, "
                + $"so the truth may lie above the interval. {remedy}";
        }
        else if (Math.Abs(ratio.Drift(checkpoint.Batches.Items)) > MostDrift)
        {
            yield return $"The estimate drifts: the two halves of the run disagree by more than chance allows. {remedy}";
        }
    }
}
