using CsCheck;
using MathNet.Numerics;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Validation;
using MathNetLaws = MathNet.Numerics.Distributions;

namespace RestartCluster.Core.Tests.Models.Laws;

public class LawTests
{
    private static readonly Dictionary<string, (Law Law, MathNetLaws.IContinuousDistribution Reference)> Known = new()
    {
        ["exponential"] = (new Exponential(2), new MathNetLaws.Exponential(2)),
        ["erlang"] = (new Erlang(3, 2), new MathNetLaws.Erlang(3, 6)),
        ["narrow gamma"] = (new Gamma(120.5, 1), new MathNetLaws.Gamma(120.5, 120.5)),
        ["wide gamma"] = (new Gamma(0.3, 0.5), new MathNetLaws.Gamma(0.3, 0.15)),
        ["uniform"] = (new Uniform(1, 4), new MathNetLaws.ContinuousUniform(1, 4)),
        ["ageing weibull"] = (new Weibull(2, 2 / Math.Sqrt(Math.PI)), new MathNetLaws.Weibull(2, 1)),
        ["heavy weibull"] = (new Weibull(0.5, 1.0 / 6), new MathNetLaws.Weibull(0.5, 3)),
        ["lognormal"] = (new Lognormal(0.5, 0.5), MathNetLaws.LogNormal.WithMeanVariance(2, 1)),
        ["pareto"] = (new Pareto(3, 1 / 3.0), new MathNetLaws.Pareto(2, 3)),
    };

    public static TheoryData<string> Names => [.. Known.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Moments_agree_with_the_library(string name)
    {
        var (law, reference) = Known[name];
        Assert.Equal(reference.Mean, law.Mean, 1e-12);
        Assert.Equal(reference.Variance / (reference.Mean * reference.Mean), law.Variability, 1e-10);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_remaining_time_is_the_quantile_of_the_law_given_the_age(string name)
    {
        var (law, reference) = Known[name];
        double Survival(double time) => time <= reference.Minimum ? 1 : 1 - reference.CumulativeDistribution(time);
        foreach (double age in new[] { 0, 0.3 * law.Mean, law.Mean, 1.3 * law.Mean })
        {
            foreach (double exposure in new[] { 0.01, 0.5, 2, 7 })
                Assert.Equal(exposure, -Math.Log(Survival(age + law.Remaining(age, exposure)) / Survival(age)), 1e-7);
        }
    }

    [Fact]
    public void A_hyperexponential_law_is_its_mixture()
    {
        var law = new Hyperexponential([0.9, 0.1], [10, 0.1]);
        double time = law.TimeAt(3);
        Assert.Equal(Math.Exp(-3), (0.9 * Math.Exp(-10 * time)) + (0.1 * Math.Exp(-0.1 * time)), 1e-12);
        double secondMoment = Integrate.DoubleExponential(t => 2 * t * Math.Exp(-law.Hazard(t)), 0, 500);
        Assert.Equal((secondMoment / (law.Mean * law.Mean)) - 1, law.Variability, 1e-6);
    }

    [Fact]
    public void A_deterministic_clock_has_the_rest_of_its_time_left() =>
        Assert.Equal(1.5, new Deterministic(2).Remaining(0.5, 3));

    [Fact]
    public void Inversion_keeps_its_digits_in_both_tails()
    {
        var laws = Gen.OneOf(
            Gen.Double[-1, 3].Select(power => (Law)new Gamma(Math.Pow(10, power), 1e-9)),
            Gen.Double[0.1, 20].Select(shape => (Law)new Weibull(shape, 3)),
            Gen.Double[0.05, 30].Select(cv => (Law)new Lognormal(cv, 3)),
            Gen.Select(Gen.Double[-9, -0.1], Gen.Double[-9, 0], (w, r) => (Law)new Hyperexponential(
                [1 - Math.Pow(10, w), Math.Pow(10, w)], [1, Math.Pow(10, r)])));
        Gen.Select(laws, Gen.Double[-14, 2.3].Select(power => Math.Pow(10, power))).ForEach(
            5000, draw => Assert.Equal(1, draw.Item1.Hazard(draw.Item1.TimeAt(draw.Item2)) / draw.Item2, 1e-7));
    }

    [Fact]
    public void Laws_that_are_of_phase_type_say_so()
    {
        Assert.Equal(new Erlang(4, 2).Phases!.Value, new Gamma(4, 2).Phases!.Value, EqualityComparer<Phase>.Default);
        Assert.True(new Weibull(1, 2).IsMemoryless);
        Assert.Null(new Gamma(2.5, 1).Phases);
    }

    [Fact]
    public void A_faulty_parameter_is_named()
    {
        (Law Law, string Key)[] faults =
        [
            (new Pareto(1, 1), "shape"), (new Uniform(2, 1), "max"), (new Uniform(-1, 1), "min"), (new Lognormal(0, 1), "cv"),
            (new Weibull(-1, 1), "shape"), (new Gamma(double.NaN, 1), "shape"), (new Erlang(0, 1), "phases"),
            (new Deterministic(0), "mean"), (new Gamma(2, -1), "rate"), (new Hyperexponential([1], [1, 2]), "rates"),
        ];
        Assert.All(
            faults, f => Assert.Equal($"x/{f.Key}", Assert.Throws<InvalidExperimentException>(() => f.Law.Validate("x")).Place));
    }
}
