using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using RestartCluster.Core.Expressions;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Models.Markov;
using RestartCluster.Core.Models.Networks;
using RestartCluster.Core.Particles.MeanField;
using RestartCluster.Core.Particles.Sites;
using RestartCluster.Core.Randomness;
using RestartCluster.Core.Tests.Models;

namespace RestartCluster.Core.Tests.Particles;

public class ParticlePartTests
{
    [Fact]
    public void Band_equations_agree_with_a_dense_solution() =>
        Gen.Select(Gen.Double[0.1, 3].Array[3], Gen.Double[0.1, 3].Array[3], Gen.Double[0.01, 1].Array[12]).ForEach(50, sample =>
        {
            var (gains, losses, before) = sample;
            var x = new Variable("x");
            Move[] moves = [new(1, [Expr.Min(x + 3, 11)]), new(x, [x - 1]), new((x > 1).AsNumber(), [x - 2])];
            var (site, equations) = (new Site([new("x", 0, Max: 11)], moves, 99), new SiteEquations());
            var matrix = 40 * Matrix<double>.Build.DenseIdentity(12);
            foreach (var (at, rate) in site.Rates.Index())
            {
                matrix[at / 3, at / 3] += rate * losses[at % 3];
                matrix[at / 3, site.Targets[at]] -= rate * gains[at % 3];
            }
            double[] backward = [.. before], forward = [.. before];

            Assert.True(equations.Factor(site, 12, gains, losses, 40));
            equations.Backward(backward);
            equations.Forward(forward);

            AssertProportional(matrix.Solve(Vector<double>.Build.Dense(before)), backward);
            AssertProportional(matrix.Transpose().Solve(Vector<double>.Build.Dense(before)), forward);
        });

    [Fact]
    public void Resampling_keeps_the_mean_weight_of_each_particle() =>
        Gen.Select(Gen.Double[-1, 1].Array[5], Gen.Double[-1, 1].Array[5], Gen.Int[6, 20]).ForEach(10, sample =>
        {
            const int Runs = 20_000;
            var (logWeights, logValues, wanted) = sample;
            var (particles, random, sums) = (new ParticleSet(1), new ScalarRandom(1), new double[5]);
            for (int run = 0; run < Runs; run++)
            {
                particles.Clear();
                for (int i = 0; i < sums.Length; i++)
                {
                    particles.Add([i], logWeights[i]);
                    particles.LogValue(i) = logValues[i];
                }
                particles.Resample(_ => wanted, ref random);
                for (int i = 0; i < particles.Count; i++)
                    sums[particles.State(i)[0]] += Math.Exp(particles.LogWeight(i)) / Runs;
            }

            Assert.Equal(wanted, particles.Count);
            Assert.All(sums.Zip(logWeights), pair => Assert.Equal(1, pair.First / Math.Exp(pair.Second), 0.06));
        });

    [Fact]
    public void A_queue_and_its_phases_make_one_site()
    {
        var network = new Network([
            new Node("a", new Erlang(3, 2)) { Arrivals = new Erlang(2, 1), Routes = [new("b", 1)] },
            new Node("b", new Exponential(3)),
        ]);

        var sites = new Partition((MarkovModel)network.Compile()).Sites;

        Assert.Equal(["a a.phase a.gap", "b"], sites.Select(site => string.Join(' ', site.Select(variable => variable.Name))));
    }

    // The age at a random instant has the mean E X² / (2 E X).
    [Fact]
    public void A_typical_age_favours_long_times()
    {
        Law[] laws = [new Weibull(0.7, 1), new Weibull(3, 0.01), new Lognormal(1, 5), new Uniform(1, 3), new Deterministic(4)];
        var random = new ScalarRandom(1);
        foreach (var law in laws)
        {
            var bank = new ClockBank(law, 1);
            double mean = Enumerable.Range(0, 200_000).Average(_ => bank.TypicalAge(ref random));
            Assert.Equal(1, mean / (law.Mean * (1 + law.Variability) / 2), 0.012);
        }
    }

    private static void AssertProportional(Vector<double> expected, double[] found) =>
        Assert.All((expected / expected.Sum()).Zip(found), pair => Assert.Equal(1, pair.Second / pair.First, 1e-10));
}
