using RestartCluster.Formats.Tests.Trust;
using static System.Math;
using static RestartCluster.Formats.Tests.Trees.TreeTexts;

namespace RestartCluster.Formats.Tests.Trees;

/// <summary>Each gate and key, against a value that is worked out by hand.</summary>
public class MeaningTests
{
    private const string Ever = "unreliability", Share = "unavailability";

    public static TheoryData<string, string, double> Chains => new()
    {
        { "T 2of3 A B C; A lambda=1; B lambda=1; C lambda=1;", "mttf", (1 / 3.0) + (1 / 2.0) },
        { "T vot1 A B; A lambda=1; B lambda=4 res=0.75;", "unreliability(1)", 1 - Exp(-2) },
        { "T or A; A lambda=2 phases=3;", "mttf", 1.5 },
        { "T pand A B; A lambda=1; B lambda=3;", Ever, 0.25 },
        { "T por A B C; A lambda=1; B lambda=3; C lambda=4;", Ever, 0.125 },

        // Inputs that fail together are in order, but dependents fail one at a time.
        { "T pand G A; G or A B; A lambda=1; B lambda=0; D fdep C B; C lambda=1;", Ever, 1 },
        { "T pand A B; D fdep C B A; A lambda=1; B lambda=1; C lambda=2;", Ever, 0.25 },
        { "T pand A B; D fdep C A B; A lambda=1; B lambda=1; C lambda=2;", Ever, 0.75 },
        { "T and A B D; D pdep=0.3 C A B; A lambda=0; B lambda=0; C lambda=1;", Ever, 0.3 },
        { "T csp A B; A lambda=1; B lambda=2;", "mttf", 1.5 },
        { "T hsp A B; A lambda=1; B lambda=1;", "mttf", 1.5 },
        { "T wsp A B; A lambda=1; B lambda=1 dorm=0.25;", "mttf", 1 + 0.8 },
        { "T csp A G; G or B C; A lambda=1; B lambda=1; C lambda=3;", "mttf", 1.25 },

        // Whichever primary fails first takes the spare; then the other primary or the spare ends it.
        { "T or G H; G csp A S; H csp B S; A lambda=1; B lambda=1; S lambda=3;", "mttf", 0.5 + 0.25 },
        { "T and A B; R seq A B; A lambda=1; B lambda=1;", "mttf", 2 },
        { "T or C; R seq G C; G and A B; A lambda=1; B lambda=1; C lambda=1;", "mttf", 2.5 },
        { "T or A; R mutex A B; A lambda=1; B lambda=3;", Ever, 0.25 },
        { "T and A B; A lambda=1 repair=3; B lambda=1 repair=4;", Share, 0.25 * 0.2 },

        // Of the time in which both are down, the one that is repaired more slowly has failed first more often.
        { "T pand A B; A lambda=1 repair=3; B lambda=1 repair=4;", Share, 0.25 * 0.2 * 4 / 7 },
        { "T csp A B; A lambda=1 repair=1; B lambda=1 repair=1;", Share, 0.2 },
        { "T or A; D fdep C A; A lambda=1 repair=3; C lambda=1 repair=4;", Share, 1 - (0.75 * 0.8) },

        // A circle of dependencies does not outlast its cause.
        { "T and A B; D fdep A B; E fdep B A; A lambda=1 repair=3; B lambda=1 repair=4;", Share, 1 - (0.75 * 0.8) },
        { "T or A; I 1insp3 A; A lambda=1 interval=1;", Share, 0.25 },

        // New, worn and failed have the shares 3/4, 3/16 and 1/16.
        { "T or A; I 1insp3 A; A lambda=1 phases=2 interval=1;", Share, 1 / 16.0 },
        { "T or A; I 1insp3 A; A lambda=1;", "mttf", 1 },
    };

    public static TheoryData<string, string, double> Others => new()
    {
        { "T or A G; G and B C; A prob=0.1; B prob=0.5; C prob=0.4;", Ever, 1 - (0.9 * 0.8) },
        { "T or A; A rate=2 shape=3;", "unreliability(1.5)", 1 - Exp(-Pow(0.75, 3)) },
        { "T or A; A mean=1 stddev=0.5;", "mttf", Exp(1.125) },
        { "T or A; I insp2 A; A lambda=1 interval=1;", Share, 1 - ((1 - Exp(-2)) / 2) },

        // A cold spare does not age while it waits.
        { "T csp A B; A rate=1 shape=2; B rate=1 shape=2;", "mttf", Sqrt(PI) },
    };

    [Theory]
    [MemberData(nameof(Chains))]
    public void A_listed_tree_has_its_value(string tree, string property, double value) =>
        Assert.Equal(1, Dft(tree, property).By("exact").Run(1e-6).Estimate.Value / value, 1e-5);

    [Theory]
    [MemberData(nameof(Chains))]
    [MemberData(nameof(Others))]
    public void A_simulated_tree_has_its_value(string tree, string property, double value) =>
        Dft(tree, property).Forcing(false).AssertGives(value, 0.02);

    [Fact]
    public void One_repairer_makes_the_machine_repair_model() => Assert.Equal(
        6 / (1 + 3 + 6 + 6.0),
        Tree("repairers: 1, gates: {T: {and: a}}, events: {a: {count: 3, failure: {rate: 1}, repair: {rate: 1}}}", Share)
            .By("exact").Run(1e-6).Estimate.Value,
        1e-6);

    [Fact]
    public void A_beta_factor_keeps_the_rate_of_each_member()
    {
        const string Keys = "common-causes: {c: {of: a, beta: 0.25}}, events: {a: {count: 2, failure: {rate: 1}}}";

        Assert.Equal(1, Tree($"{Keys}, gates: {{T: {{or: a-1}}}}", "mttf").Run().Estimate.Value, 1e-3);
        Assert.Equal(1 / 1.75, Tree($"{Keys}, gates: {{T: {{or: a}}}}", "mttf").Run().Estimate.Value, 1e-3);
    }

    [Theory]
    [InlineData("T pand A B; A lambda=1; B rate=1e12 shape=2;")]
    [InlineData("T and A B; A lambda=1; B prob=0.999999999;")]
    [InlineData("T and A B; A lambda=1 repair=1; B lambda=0;")]
    [InlineData("T and G C; G por A B; A lambda=1; B lambda=1e-15; C lambda=1 repair=1;")]
    [InlineData("T or A; R mutex A B; A lambda=1; B lambda=1e-15;")]
    [InlineData("T or A; D pdep=0.999999999 B A; A lambda=0; B lambda=1;")]
    public void A_mean_time_is_infinite_however_seldom_the_tree_fails_safe(string tree) =>
        Assert.True(Dft(tree, "mttf").Unlisted().Run() is { Converged: true, Estimate.IsInfinite: true });

    [Fact]
    public void A_tree_without_a_cut_set_is_proved_never_to_fail() =>
        Assert.True(Dft("T and A B; R mutex A B; A rate=1 shape=2; B lambda=1;").Run() is { Converged: true, Estimate.High: 0 });

    [Fact]
    public void Restart_takes_its_importance_from_the_tree() =>
        Dft($"T and {Each(4, i => $"A{i}")}; {Each(4, i => $"A{i} lambda=1 repair=19;")}", Share).By("restart")
            .AssertGives(Pow(0.05, 4), 0.05);
}
