using CsCheck;
using RestartCluster.Core.Models.General;
using RestartCluster.Core.Models.Laws;
using RestartCluster.Core.Randomness;
using MathNetLaws = MathNet.Numerics.Distributions;

namespace RestartCluster.Core.Tests.Models.General;

public class ClockTests
{
    [Fact]
    public void Exposures_follow_the_exponential_law_into_its_tail()
    {
        const int Draws = 4_000_000, Bins = 240;
        const double Width = 0.05;
        var random = new ScalarRandom(7);
        var counts = new int[Bins + 1];
        for (int i = 0; i < Draws; i++)
            counts[Math.Min(Bins, (int)(random.Exponential() / Width))]++;

        double Below(int bin) => bin > Bins ? 1 : MathNetLaws.Exponential.CDF(1, bin * Width);
        double chiSquared = counts.Select((count, bin) => (Seen: count, Expected: Draws * (Below(bin + 1) - Below(bin))))
            .Sum(bin => Math.Pow(bin.Seen - bin.Expected, 2) / bin.Expected);
        Assert.InRange(MathNetLaws.ChiSquared.CDF(Bins, chiSquared), 0.001, 0.999);
    }

    [Fact]
    public void Tables_agree_with_their_laws_also_at_kinks_and_beyond_their_ends()
    {
        Law[] laws =
        [
            new Weibull(2, 1e-12), new Weibull(300, 1), new Weibull(0.3, 5), new Gamma(2.5, 1), new Gamma(0.2, 1),
            new Lognormal(2, 1), new Pareto(2.5, 3), new Uniform(1, 3), new Hyperexponential([0.99, 0.01], [10, 0.01]),
        ];
        var hazards = Gen.Double[-9, 1].Select(power => Math.Pow(10, power));
        foreach (var law in laws)
        {
            var bank = new ClockBank(law, 1);
            Gen.Select(hazards, hazards).ForEach(2000, draw =>
            {
                double age = law.TimeAt(draw.Item1);
                Assert.Equal(1, bank.Due(age, draw.Item2) / (age + law.Remaining(age, draw.Item2)), 1e-8);
            });
        }
    }
}
