using System.Globalization;
using RestartCluster.Formats.Tests.Automata;

namespace RestartCluster.Formats.Tests.Trust;

/// <summary>Numbers for which a float has no room, and values at or near zero, in simulations.</summary>
public class RangeTests
{
    private const string Stages = "ctmc module m s:[0..3]; [] s<3 -> 40:(s'=s+1); endmodule";
    private const string Walk = "dtmc module m s:[0..6]; [] s<6 -> 0.02:(s'=s+1) + 0.98:true; endmodule";

    [Fact]
    public void A_difference_near_one_keeps_its_digits() => ModelTexts.Read(
        "dtmc module m lost:bool; n:[0..4] init 4; "
        + "[] !lost & n>0 -> 1-pow(1-1e-10,n):(lost'=true) + pow(1-1e-10,n):(n'=n-1); endmodule",
        "P=? [ F lost ]").By("importance-sampling").AssertGives(1e-9, 0.005);

    [Fact]
    public void A_product_above_2_to_the_24_is_exact() => ModelTexts.Read(
        "dtmc module m n:[0..70000] init 1; [] true -> (n'=mod(n*48271,69997)); endmodule rewards true:n; endrewards",
        "R=? [ I=5 ]").By("crude").AssertGives((double)System.Numerics.BigInteger.ModPow(48271, 5, 69997), 1e-4);

    [Theory]
    [InlineData("1e-50", "restart")]
    [InlineData("1e50", "restart")]
    [InlineData("1e-50", "importance-sampling")]
    public void Time_may_have_any_unit(string unit, string method)
    {
        string queue = $"parameters: {{u: {unit}}}\n"
            + "model: {type: network, nodes: {q: {arrivals: {rate: u}, service: {rate: 2*u}}}}\nmeasure: ";
        Runs.Yaml(queue + "{type: steady-state, event: q >= 20}").By(method).AssertGives(Math.Pow(2, -20));
        Runs.Yaml(queue + "{type: mean-time, event: q >= 12}").By(method)
            .AssertGives((Math.Pow(2, 13) - 14) / double.Parse(unit, CultureInfo.InvariantCulture));
    }

    [Theory]
    [InlineData("S=? [ down=2 ]", 1e-100)]
    [InlineData("R=? [ F down=2 ]", 5e59)]
    public void Rates_may_lie_50_orders_apart(string property, double truth) => ModelTexts.Read(
        "ctmc module m down:[0..2]; [] down<2 -> (2-down)*1e-50:(down'=down+1); [] down>0 -> down:(down'=down-1); endmodule "
        + "rewards true:1e-40; endrewards",
        property).By("importance-sampling").AssertGives(truth);

    [Theory]
    [InlineData("1e-50")]
    [InlineData("1e50")]
    public void Rewards_may_have_any_unit(string unit) =>
        ModelTexts.Read($"{Stages} rewards s<3:{unit}; endrewards", "R=? [ C<=9 ]").By("crude")
            .AssertGives(3 / 40.0 * double.Parse(unit, CultureInfo.InvariantCulture));

    [Theory]
    [InlineData("exact")]
    [InlineData("crude")]
    public void A_value_that_has_no_room_in_a_double_says_so_in_any_unit(string method)
    {
        var result = ModelTexts.Read(
            "ctmc module m s:[0..1]; [] s<1 -> 1e200:(s'=1); endmodule rewards s<1:1e-200; endrewards", "R=? [ F s=1 ]")
            .By(method).Run();

        Assert.False(result.Converged);
        Assert.Contains(result.Warnings, warning => warning.Contains("too small for double precision", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("restart")]
    [InlineData("importance-sampling")]
    [Trait("Category", "Slow")]
    public void A_rare_G_property_counts_the_paths_that_miss(string method)
    {
        var experiment = ModelTexts.Read(Stages, "P=? [ G<=0.6 s<3 ]").Unlisted();
        var result = experiment.By(method).AssertGives(Math.Exp(-24) * (1 + 24 + (24 * 24 / 2)));
        Assert.Equal(result.Estimate, (experiment with { Request = result.Plan! }).Run().Estimate);
    }

    [Theory]
    [InlineData("restart")]
    [InlineData("importance-sampling")]
    public void A_step_bound_that_equals_the_shortest_way_is_not_impossible(string method) =>
        ModelTexts.Read(Walk, "P=? [ F<=6 s=6 ]").By(method).AssertGives(Math.Pow(0.02, 6));

    [Fact]
    public void One_step_fewer_is_proved_impossible()
    {
        var result = ModelTexts.Read(Walk, "P=? [ F<=5 s=6 ]").Run();
        Assert.Equal((true, new(0, 0, 0, 0)), (result.Converged, result.Estimate));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("importance-sampling")]
    public void A_value_below_a_double_is_not_impossible(string method)
    {
        var result = Runs.Yaml("""
            model: {type: network, nodes: {q: {arrivals: {rate: 0.01}, service: {rate: 1}, capacity: 180}}}
            measure: {type: steady-state, event: q >= 180}
            """).By(method).Run();
        Assert.False(result.Converged);
        Assert.Contains("too small", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }
}
