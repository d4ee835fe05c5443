using CsCheck;
using MathNet.Numerics.Distributions;
using RestartCluster.Core.Estimation;
using RestartCluster.Core.Estimation.Sizing;
using RestartCluster.Core.Statistics;
using RestartCluster.Core.Tests.Models;

namespace RestartCluster.Core.Tests.Estimation;

public class SizeSearchTests
{
    // The logs of measures that fall from 1 as x grows from 0: straight, bending down, bending up, and flat at first.
    private static readonly Func<double, double>[] Shapes =
        [x => -x, x => -x * x / 20, x => -6 * Math.Log(1 + x), x => -Math.Max(0, 3 * (x - 15)) - (x / 1000)];

    [Fact]
    public void The_whole_number_next_to_the_crossing_is_found_in_few_runs()
    {
        var runs = new List<int>();
        Gen.Select(Gen.Int[0, 3], Gen.Int[3, 150], Gen.Bool, Gen.Bool, Gen.Int).ForEach(400, sample =>
        {
            var (shape, size, isMirrored, isTime, seed) = sample;
            double Measure(double k) => Math.Exp((isTime ? -1 : 1) * Shapes[shape](20 * (isMirrored ? 201 - k : k) / size));
            double answer = isMirrored ? 201 - size : size;
            var goal = new SizeGoal(1, 200, true, Math.Sqrt(Measure(answer) * Measure(answer + (isMirrored ? 1 : -1))));

            var (found, steps) = Search(goal with { IsLowerBound = isTime }, k => Math.Clamp(Measure(k), 1e-300, 1e300), seed);

            Assert.Equal((SizeVerdict.Found, answer), (found.Verdict, found.Meeting?.Value));
            runs.Add(steps.Count);
        });
        Assert.InRange(runs.Average(), 2, 11);
    }

    [Fact]
    public void A_real_value_meets_the_target_and_lies_near_the_crossing() =>
        Gen.Select(Gen.Int[0, 3], Gen.Double[0.1, 0.9], Gen.Bool, Gen.Int).ForEach(400, sample =>
        {
            var (shape, crossing, rises, seed) = sample;
            double Measure(double x) => Math.Max(1e-300, Math.Exp(Shapes[shape](20 * (rises ? crossing / x : x / crossing))));

            var (found, steps) = Search(new(0.05, 0.99, false, Measure(crossing)), x => Measure(x), seed);

            Assert.True(found.Verdict == SizeVerdict.Found, $"{sample}: {string.Join('\n', steps)}");
            Assert.InRange(Measure(found.Meeting!.Value) / Measure(crossing), 0.65, 1);
            Assert.InRange(steps.Count, 2, 25);
        });

    [Fact]
    public void A_measure_that_changes_slowly_still_gives_the_parameter_to_the_precision() => Assert.InRange(
        Search(new(0.5, 50, false, 2), x => 6 / Math.Sqrt(x)).Answer.Meeting!.Value, 9, 9 * 1.05);

    [Fact]
    public void Exact_answers_give_a_real_value_to_four_digits() => Assert.InRange(
        Search(new(0.1, 0.99, false, 1e-9), load => Math.Pow(load, 30), isExact: true).Answer.Meeting!.Value,
        Math.Pow(10, -0.3) * (1 - 2e-4), Math.Pow(10, -0.3));

    [Fact]
    public void A_jump_in_a_real_range_is_found() =>
        Assert.InRange(Search(new(0.5, 99, false, 1e-3), x => Math.Pow(0.2, Math.Ceiling(x))).Answer.Meeting!.Value, 4, 4.01);

    [Fact]
    public void A_very_rare_end_is_never_run_and_a_clear_decision_takes_only_rough_runs()
    {
        var (found, steps) = Search(new(5, 100_000, true, 3e-20), k => Math.Pow(0.1, k));
        Assert.Equal(20, found.Meeting!.Value);
        Assert.All(steps, step => Assert.True(step is { Value: < 30, Precision: > 0.2 }));
    }

    [Fact]
    public void Unstable_values_miss_the_target()
    {
        var found = Search(new(1, 5000, true, 0.5), servers => servers <= 700 ? null : 0.1).Answer;
        Assert.Equal((true, 701, null), (found.Converged, found.Meeting!.Value, found.Beyond!.Result));
    }

    [Fact]
    public void A_value_on_the_target_is_left_undecided()
    {
        var found = Search(new(5, 200, true, Math.Pow(0.5, 40)), k => Math.Pow(0.5, k)).Answer;
        Assert.Equal((SizeVerdict.Undecided, 41, 40), (found.Verdict, found.Meeting!.Value, found.Beyond!.Value));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_crossing_outside_the_range_is_told_from_its_nearest_end(bool isWhole)
    {
        var (none, all) = (Search(new(5, 50, isWhole, 1e-30), Tail).Answer, Search(new(5, 50, isWhole, 0.5), Tail).Answer);
        Assert.Equal((SizeVerdict.MetNowhere, 50), (none.Verdict, none.Beyond!.Value));
        Assert.Equal((SizeVerdict.MetThroughout, 5), (all.Verdict, all.Meeting!.Value));
        Assert.Equal(SizeVerdict.MetNowhere, Search(new(5, 50, isWhole, 1e-3), _ => 0.1).Answer.Verdict);

        static double? Tail(double k) => Math.Pow(0.5, k);
    }

    [Fact]
    public void A_run_that_did_not_converge_decides_nothing()
    {
        var search = new SizeSearch(new(1, 2, true, 0.1));
        for (int runs = 0; search.Next is { } step; runs++)
        {
            double value = step.Value == 1 ? 0.5 : 0.01;
            search.Add(new(new(1, 2, true, 0.1), step, new(Estimate.Between(value, value / 2, value * 2), 0.95, false, "", 1)));
            Assert.InRange(runs, 0, 1);
        }

        Assert.Equal((SizeVerdict.Undecided, null), (search.Conclusion.Verdict, search.Conclusion.Meeting));
    }

    // Each run has a normal error in its log, of the size that its precision stands for.
    private static (SizeAnswer Answer, List<SizeStep> Steps) Search(
        SizeGoal goal, Func<double, double?> measure, int seed = 1, bool isExact = false)
    {
        var search = new SizeSearch(goal, new[] { goal.Low, goal.High }.Where(end => measure(end) is null));
        var (random, steps) = (new Random(seed), new List<SizeStep>());
        while (search.Next is { } step)
        {
            double precision = isExact ? 1e-12 : step.Precision;
            double? value = measure(step.Value) * Math.Exp(Math.Clamp(Normal.Sample(random, 0, 1), -2.5, 2.5) * precision / 1.96);
            var estimate = value is { } x ? new Estimate(x, x * (1 - precision), x * (1 + precision), precision) : null;
            var result = estimate is null ? null : new Result(estimate, 0.95, true, "", 1) { Replications = isExact ? 0 : 100 };
            search.Add(new(goal, step, result));
            steps.Add(step);
        }

        return (search.Conclusion, steps);
    }
}
