using CsCheck;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Components;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using static RestartCluster.Core.Tests.Models.Estimates;

namespace RestartCluster.Core.Tests.Models.Laws;

public class EmpiricalTests
{
    private static readonly Variable Down = new("unit");
    private static readonly Empirical Repair = new([0, 1, 1, 2, 6]);

    [Fact]
    public void Evenly_spread_draws_give_each_value_above_the_age_once() =>
        Gen.Select(Gen.Int[0, 12].Array[1, 30], Gen.Int[0, 24]).ForEach(300, sample =>
        {
            var (values, age) = (sample.Item1.Select(value => value / 10.0).Append(1.3).ToArray(), sample.Item2 / 20.0);
            var law = new Empirical(values);
            double[] left = [.. values.Where(value => age == 0 || value > age).Order()];
            double[] exposures = [.. left.Select((_, i) => -Math.Log(1 - ((i + 0.5) / left.Length)))];

            Assert.Equal(left, exposures.Select(exposure => new ClockBank(law, 1).Due(age, exposure)));
            Assert.Equal(left.Select(value => value - age), exposures.Select(exposure => law.Remaining(age, exposure)));
        });

    // With times 0 and 2, E exp(-Λ X) = (1 + exp(-2 Λ)) / 2, which can be solved for Λ.
    [Theory]
    [InlineData(-3)]
    [InlineData(-0.2)]
    [InlineData(0.1)]
    [InlineData(0.5)]
    public void The_growth_of_the_count_solves_its_equation(double eta) =>
        Assert.Equal(1, CountGrowth.Of(new Empirical([0, 2])).Interpolate(eta) / (-Math.Log((2 * Math.Exp(-eta)) - 1) / 2), 3e-3);

    [Fact]
    public void One_long_time_among_many_counts_in_the_growth()
    {
        double[] values = [.. Enumerable.Range(0, 9999).Select(i => 1 + (i / 9999.0)), 40];
        double eta = -Math.Log(values.Average(value => Math.Exp(0.3 * value)));
        Assert.Equal(-0.3, CountGrowth.Of(new Empirical(values)).Interpolate(eta), 1e-3);
    }

    [Fact]
    public void The_library_refuses_what_is_no_law_of_a_time()
    {
        Assert.Equal(2, Distribution.Empirical([0, 1, 5]).Mean);
        Assert.All<double[]>(
            [[], [0, 0], [-1, 5], [1, double.NaN], [double.PositiveInfinity]],
            values => Assert.Throws<ArgumentException>(() => Distribution.Empirical(values)));
    }

    // With a repairer each, components are independent, whatever their laws.
    [Theory]
    [InlineData(20, 1)]
    [InlineData(1e6, 1)]
    [InlineData(1e4, 2)]
    public void Measured_repairs_give_the_unavailability_of_independent_components(double life, double shape) => AssertEstimates(
        Math.Pow(2 / (2 + life), 3), new ComponentSystem([new("unit", 3, new Weibull(shape, 1 / life), Repair)]),
        new SteadyState(Down >= 3));

    // A pair fails if the second life ends within a repair. This depends on the whole law of the repair.
    [Theory]
    [InlineData(0.1)]
    [InlineData(1e-5)]
    public void Measured_repairs_give_the_mean_life_of_a_pair(double rate)
    {
        double fails = 1 - Repair.Values.ToArray().Average(time => Math.Exp(-rate * time));
        var pair = new ComponentSystem([new("unit", 2, new Exponential(rate), Repair)], Repairers: 1);
        AssertEstimates((1 / rate) + (1 / (2 * rate * fails)), pair, new MeanTime(Down >= 2));
    }

    [Fact]
    public void Lives_that_could_end_together_with_a_measured_time_are_refused() => Assert.All<Law>(
        [Repair, new Deterministic(5)],
        life => Assert.Equal(
            "model/groups/unit/failure",
            FaultPlace(new ComponentSystem([new("unit", 2, life, Repair)]), new SteadyState(Down >= 2))));
}
