using RestartCluster.Core.Estimation;
using RestartCluster.Core.Planning;
using RestartCluster.Core.Validation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Tests.Prism;
using static RestartCluster.Formats.Tests.Automata.ModelTexts;

namespace RestartCluster.Formats.Tests.Automata;

/// <summary>Model files, simulated and solved, against values worked out by hand or by <see cref="ExactSolver"/>.</summary>
public class SimulationTests
{
    private const string Queue = """
        ctmc
        module m q:[0..14]; [] q<14 -> (q'=q+1); [] q>0 -> 3 : (q'=q-1); [lose] q=14 -> true; endmodule
        rewards "lost" [lose] true : 1; endrewards
        rewards "excess" q>10 : q-10; endrewards
        rewards "waiting" true : q; endrewards
        """;

    [Theory]
    [MemberData(nameof(PrismPropertyTests.Known), MemberType = typeof(PrismPropertyTests))]
    public void Every_kind_of_property_is_estimated_without_bias(string model, string property, double value) =>
        AssertEstimate(value, Read(model, property) with { Request = new("crude") }, 0.005);

    [Theory]
    [InlineData("P=? [ F s=2 ]", 0.25)]
    [InlineData("P=? [ G s!=4 ]", 0.5)]
    [InlineData("S=? [ s>2 ]", 0.75)]
    public void Paths_end_in_a_reducible_chain(string property, double value) =>
        AssertEstimate(value, Read(PreparationTests.Forks, property), 0.005);

    [Theory]
    [InlineData("R{\"lost\"}=? [ S ]")]
    [InlineData("R{\"excess\"}=? [ S ]")]
    [InlineData("R{\"lost\"}=? [ C<=30 ]")]
    [InlineData("R{\"excess\"}=? [ I=20 ]")]
    [InlineData("R{\"waiting\"}=? [ F q=14 ]")]
    [InlineData("P=? [ F[15,20] q=14 ]")]
    public void Rare_rewards_are_estimated_without_hints(string property) => AssertExact(Read(Queue, property));

    [Theory]
    [InlineData("storage.prism", "S=? [ \"outage\" ]")]
    [InlineData("storage.prism", "R{\"hours\"}=? [ F \"outage\" ]")]
    [InlineData("storage.prism", "R{\"replacements\"}=? [ C<=8760 ]")]
    [InlineData("retry.prism", "P=? [ F \"gave_up\" ]")]
    [InlineData("retry.prism", "R=? [ F \"finished\" ]")]
    [InlineData("failover.jani", "stranded")]
    [InlineData("failover.jani", "unavailability")]
    [InlineData("failover.jani", "spending")]
    public void The_examples_give_their_exact_values(string example, string property) =>
        AssertExact(Read(Example(example), property));

    [Fact]
    public void The_tandem_gives_the_same_digits_in_both_languages()
    {
        var token = TestContext.Current.CancellationToken;
        var prism = DirectDriver.Run(Read(Example("tandem.prism"), "S=? [ q2>=30 ]"), token: token);
        var yaml = DirectDriver.Run(ExperimentSource.Of(Example("tandem.yaml")).Read(), token: token);
        Assert.Equal((yaml.Estimate, yaml.Events), (prism.Estimate, prism.Events));
        Assert.Equal(1, prism.Estimate.Value / Math.Pow(3, -30), 0.1);
    }

    [Fact]
    public void Remainders_powers_and_fractions_stay_exact_in_the_kernel() => AssertExact(Read(
        """
        dtmc module m x:[-9..999] init 1; n:[0..30];
        [] 0.1*n<3 -> 0.5 : (x'=mod(pow(3,mod(n,5))-x,7)) & (n'=n+1) + 0.5 : (x'=floor(log(x+1,2))) & (n'=n+1); endmodule
        """,
        "P=? [ F n=30 & x=3 ]"));

    [Fact]
    public void An_error_beyond_the_listed_states_stops_the_run_with_its_line()
    {
        string coins = string.Concat(Enumerable.Range(0, 30).Select(i => $"module c{i} = c [ b=b{i} ] endmodule "));
        var located = Source(
            $"ctmc module c b:bool; [] true -> (b'=!b); endmodule {coins}\nmodule m x:[0..20]; [] true -> (x'=x+1); endmodule",
            "P=? [ F<=100 x=20 & b0 & b1 & b2 ]").Open();
        var error = Assert.Throws<InvalidExperimentException>(
            () => DirectDriver.Run(located.Experiment, token: TestContext.Current.CancellationToken));
        Assert.Equal("model.prism:2:33: the update takes 'x' out of its range 0..20", located.Locate(error).Message);
    }

    private static void AssertExact(Experiment experiment) => AssertEstimate(ExactSolver.Solve(experiment), experiment, 0.02);

    private static void AssertEstimate(double value, Experiment experiment, double precision)
    {
        var stop = new StopRule(precision, TimeLimit: TimeSpan.FromMinutes(2));
        foreach (var each in new[] { experiment with { Catalog = Catalog.Simulating }, experiment with { Request = new() } })
        {
            var result = DirectDriver.Run(each with { Stop = stop }, token: TestContext.Current.CancellationToken);
            Assert.True(result.Converged, string.Join(' ', result.Warnings));
            Assert.Equal(value, result.Estimate.Value, 2 * precision * value);
        }
    }
}
