using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures;
using RestartCluster.Core.Models.Markov;
using static RestartCluster.Formats.Tests.Automata.ModelTexts;

namespace RestartCluster.Formats.Tests.Automata;

public class PreparationTests
{
    /// <summary>
    /// From 0 to the cycle of 1 and 2 with probability 1/4, to that of 3 and 4 with 1/2, and else to the deadlock 5.
    /// </summary>
    public const string Forks = """
        ctmc
        module m s:[0..5];
          [] s=0 -> 1 : (s'=1) + 2 : (s'=3) + 1 : (s'=5);
          [] s=1 | s=3 -> (s'=s+1);
          [] s=2 | s=4 -> (s'=s-1);
        endmodule
        rewards true : s; endrewards
        """;

    // A queue without a bound makes any model too large to list.
    private const string Queue = "module queue q:int; [] true -> (q'=q+1); [] q>0 -> 2 : (q'=q-1); endmodule";

    [Theory]
    [InlineData("")]
    [InlineData(Queue)]
    public void A_path_ends_where_it_can_no_longer_reach_its_goal(string more)
    {
        var unless = ((Reach)Read($"{Forks} {more}", "P=? [ F s=2 ]").Measure).Unless!;
        Assert.Equal([0, 0, 0, 1, 1], Enumerable.Range(0, 5).Select(s => unless.Evaluate(_ => s)));
    }

    [Fact]
    public void A_counter_that_has_passed_its_goal_ends_the_path()
    {
        var unless = ((Reach)Read(
            $"ctmc module m n:int; [] true -> (n'=n+1); endmodule {Queue}", "P=? [ F q>5 & n<=1000 ]").Measure).Unless!;
        Assert.Equal("n >= 1001", unless.ToString());
    }

    [Fact]
    public void Hopeless_states_are_found_where_no_single_variable_shows_them()
    {
        const string Model = """
            ctmc module m x:[0..9] init 1; y:[0..9];
            [] x>y & y<9 -> (y'=y+1); [] x>y & x<9 -> (x'=x+1);
            [] x=y -> (x'=mod(x+1,9)) & (y'=mod(y+1,9)); endmodule
            """;
        var experiment = Read(Model, "P=? [ F x=3 & y=1 ]");
        Assert.Equal(1, ((Reach)experiment.Measure).Unless!.Evaluate(_ => 5));
        AssertClose(0.25, ExactSolver.Solve(experiment));
    }

    [Theory]
    [InlineData("s=1 | s=2", 0.25)]
    [InlineData("s=0 | s>2", 0.75)]
    [InlineData("\"deadlock\"", 0.25)]
    public void The_long_run_of_a_reducible_chain_is_the_chance_to_end_in_the_event(string condition, double value) =>
        AssertValue(value, Forks, $"S=? [ {condition} ]");

    [Fact]
    public void The_long_run_begins_after_the_start_up()
    {
        var experiment = Read("dtmc module m s:[0..3]; [] s<3 -> (s'=s+1); [] s=3 -> (s'=2); endmodule", "S=? [ s=3 ]");
        Assert.Equal(2, experiment.Model.Compile().Variables[0].Initial);
        AssertClose(0.5, ExactSolver.Solve(experiment));
    }

    [Fact]
    public void A_negative_reward_is_refused() => AssertRefused(
        "--property", "a reward is negative", Source($"{Forks} rewards true : 2-s; endrewards", "R{2}=? [ C<=1 ]"));

    [Theory]
    [InlineData("P=? [ s!=1 U s=2 ]")]
    [InlineData("P=? [ s>0 U>=1 s=0 ]")]
    [InlineData("S=? [ s=0 ]")]
    public void An_impossible_event_is_known_as_such(string property) =>
        Assert.Equal(Expr.False, Read(Forks, property).Measure.Event);

    [Theory]
    [InlineData("P=? [ F s=1 ]", "", 0.25, false)]
    [InlineData("T=? [ F s>0 ]", "", 2.5e5, false)]
    [InlineData("T=? [ F s>0 ]", "[] s=0 -> true;", 5e5, true)]
    [InlineData("P=? [ F<=1 s=1 ]", "", 1e-6, true)]
    public void Self_loops_are_skipped_where_the_answer_stays_the_same(string property, string more, double value, bool keepsThem)
    {
        var experiment =
            Read($"dtmc module m s:[0..2]; [] s=0 -> 1e-6:(s'=1) + 3e-6:(s'=2) + 1-4e-6:true; {more} endmodule", property);
        Assert.Equal(keepsThem, ((MarkovModel)experiment.Model.Compile()).Transitions.Any(t => t.Updates.IsEmpty));
        AssertClose(value, ExactSolver.Solve(experiment));
    }

    [Theory]
    [InlineData("x/20<0.1", "x <= 1")]
    [InlineData("0.1*x>=3", "x >= 30")]
    [InlineData("1-x/7>0.5", "x <= 3")]
    [InlineData("x*(50-x)/2>1.5", "x*(50 - x)/2 > 1.5")]
    public void A_comparison_of_fractions_becomes_one_of_integers(string condition, string simpler) => Assert.Equal(
        simpler,
        Read("ctmc module m x:[0..50]; [] x<50 -> (x'=x+1); endmodule", $"P=? [ F {condition} ]").Measure.Event.ToString());

    [Fact]
    public void An_error_is_checked_while_simulating_only_if_nothing_else_rules_it_out()
    {
        const string Model = "ctmc\nmodule m x:[0..9]; y:[0..9];\n[] x<9 -> (x'=x+1) & (y'=y+1);\nendmodule\n";
        Assert.Empty(Chain(Model).ErrorStates);

        var located = Source(Model + Queue, "P=? [ F q>9 ]").Open();
        var fault = Assert.Single(((MarkovModel)located.Experiment.Model.Compile()).ErrorStates);
        Assert.Equal(
            "model.prism:3:23: the update takes 'y' out of its range 0..9",
            located.Locate(new(fault.Place, fault.Cause)).Message);
        Assert.Equal([0, 1], new[] { 8, 9 }.Select(y => fault.When.Evaluate(name => name == "y" ? y : 0)));
    }

    [Theory]
    [InlineData("[] x+1<=99999 -> (x'=x+1);")]
    [InlineData("[] true -> (x'=min(x+7, 99999));")]
    [InlineData("[] true -> (x'=mod(x+1, 100000));")]
    [InlineData("[] true -> (x'=x=99999 ? 0 : x+1);")]
    [InlineData("[] x>0 & x!=99999 -> x/100000 : (x'=x-1) + 1-x/100000 : (x'=x+1);")]
    [InlineData("[] true -> 1/(x+1) : (x'=0) + 1-1/(x+1) : (x'=1);")]
    [InlineData("[] true -> 0.3 : (x'=0) + 0.3 : (x'=1) + 0.4 : (x'=2) + 1-0.3-0.3-0.4 : (x'=3);")]
    public void Guards_and_ranges_rule_out_the_faults_of_usual_commands(string command) =>
        Assert.Empty(Chain(
            $"dtmc module m x:[0..99999] init 1; {command} endmodule module n q:int; [] true -> (q'=q+1); endmodule")
                .ErrorStates);
}
