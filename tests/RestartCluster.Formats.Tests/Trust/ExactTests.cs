using CsCheck;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Tests.Automata;

namespace RestartCluster.Formats.Tests.Trust;

public class ExactTests
{
    private static readonly string[] Properties =
    [
        "S=? [ x>=4 & y=0 ]", "P=? [ y<3 U x=5 ]", "P=? [ F<=2 x=5 ]", "P=? [ F[1,2] x=5 & y=3 ]", "P=? [ G<=3 y<3 ]",
        "R=? [ S ]", "R=? [ F x=5 ]", "R=? [ C<=2 ]", "R=? [ I=1.5 ]",
    ];

    [Fact]
    public void Every_property_of_a_random_chain_agrees_with_dense_linear_algebra()
    {
        var random = new PCG(1, 12);
        foreach (string property in Properties.SelectMany(property => Enumerable.Repeat(property, 3)))
        {
            double[] r = Gen.Int[2, 30].Select(n => n / 10.0).Array[5].Generate(random, null, out _);
            var experiment = ModelTexts.Read(
                FormattableString.Invariant($"""
                    ctmc module m x:[0..5]; y:[0..3];
                    [] x<5 -> {r[0]}:(x'=x+1); [] x>0 & y<3 -> {r[1]}*x:(x'=x-1)&(y'=y+1); [] y>0 -> {r[2]}:(y'=y-1);
                    [] x>2 -> {r[3]}:(x'=0); endmodule rewards x>1 : {r[4]}*y+1; endrewards
                    """),
                property);
            experiment.By("exact").AssertGives(ExactSolver.Solve(experiment), 1e-6);
        }
    }

    [Fact]
    public void Stiff_rates_and_a_tiny_value_keep_their_digits()
    {
        var result = ModelTexts.Read(
            "ctmc module m n:[0..20]; [] n<20 -> 1e-6:(n'=n+1); [] n>0 -> 1e6:(n'=n-1); endmodule", "S=? [ n=20 ]").Run();
        Assert.Equal("exact", result.Method);
        Assert.InRange(1e-240 * (1 - 1e-12), result.Estimate.Low, result.Estimate.High);
        Assert.InRange(result.Estimate.Precision!.Value, 0, 1e-9);
    }

    [Fact]
    public void Three_queues_in_a_ring_have_their_product_form()
    {
        double[] demands = [1, 0.5, 0.25];
        double Sum(int least) => Enumerable.Range(least, 151 - least).Sum(
            c => Enumerable.Range(0, 151 - c).Sum(b => Math.Pow(demands[1], b) * Math.Pow(demands[2], c)));
        Runs.Yaml("""
            model:
              type: network
              nodes:
                a: {service: {rate: 1}, initial: 150, route: {b: 1}}
                b: {service: {rate: 2}, route: {c: 1}}
                c: {service: {rate: 4}, route: {a: 1}}
            measure: {type: steady-state, event: c >= 70}
            """).By("exact").AssertGives(Sum(70) / Sum(0), 1e-6);
    }

    [Fact]
    public void A_method_that_is_named_still_simulates() =>
        Assert.Equal(
            "crude", ModelTexts.Read(ModelTexts.Example("retry.prism"), "R=? [ F \"finished\" ]").By("crude").Run().Method);

    [Theory]
    [InlineData("tandem.yaml", "infinite")]
    [InlineData("weibull-queue.yaml", "Markov chain")]
    public void What_cannot_be_listed_is_refused_with_the_reason(string example, string reason)
    {
        var error = Assert.Throws<InvalidExperimentException>(() => Runs.Yaml(ModelTexts.Example(example)).By("exact").Run());
        Assert.Equal("method/type", error.Place);
        Assert.Contains(reason, error.Message, StringComparison.Ordinal);
    }
}
