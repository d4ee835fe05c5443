using MathNet.Numerics.Statistics;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Pilots;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Solving;

namespace RestartCluster.Core.Importance.Learning;

/// <summary>
/// Learns ln V for one way to the event. It runs a level pilot on its present function, fits the balance equation at the states
/// visited, and runs another: where the function was wrong the pilot goes astray, and brings back the states that correct it.
/// </summary>
internal sealed class AlternativeLearner
{
    /// <summary>The share of the samples that the next round keeps.</summary>
    private const double Kept = 0.4;

    private readonly PilotContext pilots;
    private readonly Measure measure;
    private readonly Balance balance;
    private readonly Features features;
    private readonly SampleSet samples;
    private LogValue value;
    private ScalarRandom random;
    private double discount, ceiling;

    /// <param name="measure">The timeless measure of this way alone.</param>
    /// <param name="levels">Of a pilot that has gone that way.</param>
    public AlternativeLearner(PilotContext pilots, Measure measure, LevelProbabilities levels)
    {
        (this.pilots, this.measure) = (pilots, measure);
        balance = new Balance((MarkovModel)pilots.Model, measure, pilots.Cut);
        string[] names = [.. pilots.Model.Variables.Select(variable => variable.Name)];
        features = Features.Of(pilots.Model, measure.Event, Screening.Relevant(names, measure.Event, levels));
        samples = new SampleSet(new BalanceRows(balance, features.All, pilots.Token), pilots.Rounds.NextKey());
        value = LogValue.Flat(features.All.Length);
        random = new ScalarRandom(pilots.Rounds.NextKey());
        discount = 1 / pilots.Measure.Horizon is { } rate && double.IsFinite(rate) ? Digits.Round(rate, 3) : 0;
    }

    /// <summary>It stops rising at the event, so that no path is drawn on for ever where nothing was sampled.</summary>
    public Expr Formula => Expr.Min(value.ToFormula(features.All), ceiling) - (discount * PathClock.Time.Value);

    private double AtStart => value.At(samples.Features(balance.Start));

    /// <summary>Whether the last round found about what the function had promised.</summary>
    public bool IsConfirmed { get; private set; }

    /// <returns>Whether the importance pilot found the event, without which there is nothing to learn from.</returns>
    public bool Begin(PilotedEvent way, LearningBudget budget)
    {
        // At the top of a function that levels off before the event, no sampled state may earn.
        foreach (var (levels, count) in new[] { (way.Levels, budget.States), (way.ByDistance, budget.States / 4) })
        {
            if (levels.ReachesEvent && !samples.Rows.Any(row => row.Reward > 0))
                samples.Add(levels, balance.Start.Length, count, null);
        }

        if (!samples.Rows.Any(row => row.Reward > 0))
            return false;
        value = new BalanceFit(balance, SampleTree.Empty, samples.Ranges(slack: 0), pilots.Token).Run(value, 0, 5);
        Fit(5);
        Settle(budget);
        return true;
    }

    public async Task Refine(LearningBudget budget)
    {
        var (promised, foundBefore) = (AtStart, samples.LogReward);
        var pilot = new LevelPilot(pilots, Formula, budget.Events)
        {
            Top = ceiling - 0.5,
            MostEvents = pilots.HasRareSteps ? ImportancePilot.MostEvents : 64 * budget.Events,
        };
        var levels = await pilot.Run();
        samples.Keep((int)(Kept * budget.States));
        samples.Add(
            levels, balance.Start.Length, budget.States - samples.Rows.Count(), (Residual, row => value.At(row.Features)));

        // Under a time bound V is only a bound, and promises nothing.
        IsConfirmed =
            Math.Abs(levels.LogReward - foundBefore) < 2 && (discount > 0 || Math.Abs(levels.LogReward - promised) < 2.5);
        Settle(budget);
    }

    private double Residual(BalanceRow row) =>
        value.Residual(row, row.TotalRate + balance.Leak(row.TotalRate, discount), default);

    private void Settle(LearningBudget budget)
    {
        value = value.WithHinges(budget.Hinges, [.. samples.Rows], features.Smooth, ref random);
        Fit(budget.Iterations);
        if (pilots.Measure.Horizon is > 0 and var horizon)
        {
            Balance.BestDiscount(horizon, tried =>
            {
                discount = tried;
                Fit(4);
                return AtStart;
            });
        }

        var earning = samples.Rows.Where(row => row.Reward > 0).Select(row => value.At(row.Features));
        ceiling = measure.IsPathProbability || measure.Form == AnswerForm.Reciprocal
            ? 0
            : Digits.Round(earning.DefaultIfEmpty().Quantile(0.75) + 1, 3);
    }

    // Discount lowers ln V by up to discount · horizon below what the level pilots measure.
    private void Fit(int iterations) => value =
        new BalanceFit(
            balance, samples.Tree, samples.Ranges(SampleSet.Slack, discount * pilots.Measure.Horizon ?? 0), pilots.Token)
            .Run(value, discount, iterations);
}
