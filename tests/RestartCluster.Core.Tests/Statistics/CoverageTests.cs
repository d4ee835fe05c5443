using MathNet.Numerics.Distributions;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Plans;
using RestartCluster.Core.Statistics;
using RestartCluster.Core.Tests.Methods;
using static RestartCluster.Core.Tests.Models.Networks.Nets;

namespace RestartCluster.Core.Tests.Statistics;

/// <summary>
/// Intervals at 95%, with the sequential stop, hold the truth that often. The bounds are 3 standard errors out.
/// </summary>
public class CoverageTests
{
    private const int Seeds = 300, Fewest = 274, Most = 296;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait("Category", "Slow")]
    public void Runs_stopped_at_their_precision(bool isTilted)
    {
        var known = Known.SecondQueue(7);
        Hints hints = isTilted ? new() { Type = "importance-sampling" } : new() { Importance = (0.63 * Q(1)) + Q(2) };
        var plan = known.Run(hints, 0.1).Plan!.With(PathSettings.Paths, 16).With(PathSettings.Audit, false);
        var experiment = known.Under(plan, 0.1);
        int covered = Enumerable.Range(1, Seeds)
            .Select(
                seed => DirectDriver.Run(experiment with { Seed = (ulong)seed }, token: TestContext.Current.CancellationToken))
            .Count(result => result.Converged && result.Estimate.Low <= known.Value && known.Value <= result.Estimate.High);
        Assert.InRange(covered, Fewest, Most);
    }

    [Fact]
    public void Skewed_batches_of_unequal_size()
    {
        var random = new Random(1);
        int covered = Enumerable.Range(0, Seeds).Count(_ =>
        {
            double[] sizes = [.. Enumerable.Range(0, 100).Select(i => i < 70 ? 1.0 : 4.0)];
            var ratio =
                new RatioEstimate([.. sizes.Select(size => new Batch(size, [1e-300 * Gamma.Sample(random, size / 2, 1)]))]);
            var (below, above) = ratio.Reach(0.95);
            return ratio.Value * (1 - below) <= 0.5e-300 && 0.5e-300 <= ratio.Value * (1 + above);
        });
        Assert.InRange(covered, Fewest, Most);
    }

    [Fact]
    public void A_rising_estimate_drifts()
    {
        Batch[] batches = [.. Enumerable.Range(0, 200).Select(i => new Batch(1, [(i % 2) + (i < 100 ? 1 : 1.5)]))];
        Assert.True(new RatioEstimate(batches).Drift(batches) < -3.5);
        Batch[] shuffled = [.. batches.Index().OrderBy(batch => batch.Index * 37 % 200).Select(batch => batch.Item)];
        Assert.InRange(new RatioEstimate(shuffled).Drift(shuffled), -1, 1);
    }

    [Fact]
    public void Merging_batches_keeps_the_totals_in_bounded_memory()
    {
        var batches = Enumerable.Range(1, 5000).Aggregate(Batches.None, (all, i) => all.Add(new(1, [i])));
        Assert.InRange(batches.Items.Count, 512, 1024);
        Assert.Equal(5001 / 2.0, new RatioEstimate(batches.Items).Value);
    }
}
