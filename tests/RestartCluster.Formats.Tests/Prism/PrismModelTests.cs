using RestartCluster.Core.Expressions;
using RestartCluster.Core.Measures.Rewards;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Tests.Automata;
using static RestartCluster.Formats.Tests.Automata.ModelTexts;

namespace RestartCluster.Formats.Tests.Prism;

public class PrismModelTests
{
    [Theory]
    [InlineData("22/7", 22 / 7.0)]
    [InlineData("1+2*3-4/8", 6.5)]
    [InlineData("9-3-2", 4)]
    [InlineData("2*-x+10", 4)]
    [InlineData("1E-9*1e9+.5+5%", 1.55)]
    [InlineData("min(5,x,4)+max(1,2.5)", 5.5)]
    [InlineData("floor(x/2)+10*ceil(x/2)", 21)]
    [InlineData("round(-1.5)+round(2.5)", 2)]
    [InlineData("mod(-x,5)+10*mod(1977,100)", 772)]
    [InlineData("pow(2,x)+pow(9.0,0.5)+2*x^2", 29)]
    [InlineData("log(8,2)+func(floor,13.5)", 16)]
    [InlineData("x=1 ? 10 : x=2 ? 20 : x=3 ? 30 : 40", 30)]
    [InlineData("!x=4 ? 1 : 2", 1)]
    [InlineData("true | false & false ? 1 : 2", 1)]
    [InlineData("x<2 = x<1 ? 1 : 2", 1)]
    [InlineData("(b => x>5) ? 1 : 2", 2)]
    [InlineData("(b <=> x=3) & b=true & false!=b ? 1 : 2", 1)]
    public void Expressions_have_the_meaning_in_the_manual(string expression, double value)
    {
        var read = Read(
            $"dtmc module m x:[0..9] init 3; b:bool init true; endmodule rewards true : {expression}; endrewards", "R=? [ I=0 ]");
        AssertClose(value, ((InstantReward)read.Measure).Amount.Evaluate(name => name == "x" ? 3 : 1));
    }

    [Fact]
    public void Rates_multiply_on_synchronisation() => AssertValue(
        1 / (2.0 * (3 + 5)),
        """
        ctmc
        module a x:bool; [go] !x -> 2 : (x'=true); endmodule
        module b y:[0..2]; [go] y=0 -> 3 : (y'=1); [go] y=0 -> 5 : (y'=2); endmodule
        module bystander z:bool; endmodule
        """,
        "T=? [ F x ]");

    [Fact]
    public void A_module_that_has_an_action_can_block_it() => AssertValue(
        0, "ctmc module a x:bool; [go] true -> (x'=true); endmodule module b [go] false -> true; endmodule", "P=? [ F x ]");

    [Fact]
    public void A_dtmc_picks_uniformly_among_enabled_commands_and_their_combinations() => AssertValue(
        0.25 / 3,
        """
        dtmc
        module a x:[0..4]; [] x=0 -> 0.25 : (x'=1) + 0.75 : (x'=2); [go] x=0 -> (x'=3); endmodule
        module b y:[0..2]; [go] true -> (y'=1); [go] true -> (y'=2); endmodule
        """,
        "P=? [ F x=1 ]");

    [Fact]
    public void A_self_loop_of_a_dtmc_takes_a_step() =>
        AssertValue(2, "dtmc module m x:bool; [] true -> true; [] !x -> (x'=true); endmodule", "T=? [ F x ]");

    [Fact]
    public void Updates_happen_at_once() =>
        AssertValue(
            1, "dtmc module m x:[0..9] init 1; y:[0..9] init 2; [] true -> (x'=y) & (y'=x); endmodule", "P=? [ X x=2 & y=1 ]");

    [Fact]
    public void Renaming_swaps_names_and_reaches_into_formulas_bounds_and_rates() => AssertValue(
        1 / (2.0 + 5),
        """
        ctmc
        const fast = 5; const double slow = 2; const one = 1; const two = 2;
        formula may_go = x<one & y=0;
        module a x:[0..one]; [] may_go -> slow : (x'=x+1); endmodule
        module b = a [ x=y, y=x, slow=fast, one=two ] endmodule
        """,
        "T=? [ F x=1 | y=1 ]");

    [Fact]
    public void Modules_share_a_global_variable_and_definitions_stand_in_any_order() => AssertValue(
        3 / 4.0,
        """
        module a [] n<top -> one : (n'=n+1); endmodule
        module b [] n<top -> 3*one : (n'=n+1); endmodule
        global n : [-1..top];
        const int top = 2*half; const half = 1; rate one = 1;
        stochastic
        """,
        "T=? [ F n=top ]");

    [Fact]
    public void An_init_block_may_name_one_state() =>
        Assert.Equal(
            [2, 2, 1],
            Chain("dtmc module m x:[0..5]; y:[0..5]; b:bool; endmodule init x=y & y=2 & b endinit")
                .Variables.Select(v => v.Initial));

    [Fact]
    public void Settings_give_and_override_constants()
    {
        const string Model =
            "ctmc const int n; const double r = 1; const bool on; module m x:[0..n]; [] on & x<n -> r : (x'=x+1); endmodule";
        AssertValue(12, Model, "T=? [ F x=n ]", "n=4", "r=1/3", "on=true");
        AssertRefused(1, "'n' has no value; give it one with --set n=VALUE", Source(Model, "T=? [ F x=n ]", null, "on=true"));
        AssertRefused("--set", "needs an integer, not 2.5", Source(Model, "T=? [ F x=n ]", null, "n=2.5"));
        AssertRefused("--set", "did you mean 'r'", Source(Model, "T=? [ F x=n ]", null, "n=2", "on=true", "R=2"));
        AssertRefused("--set", "unknown constant 'speed'", Source(Model, "1", "T=? [ F x=n ]", "n=2", "on=true", "speed=2"));
    }

    [Fact]
    public void Accents_and_line_ends_make_no_difference() => AssertValue(
        0.5,
        "\uFEFFctmc // débit\r\nconst λ=2;\r\nmodule filé\r\n\tétat:bool;\r\n[] !état -> λ:(état'=true);\r\nendmodule",
        "T=? [ F état ]");

    [Theory]
    [InlineData("mdp", "the model type 'mdp' is not supported")]
    [InlineData("ctmc", "a second type")]
    [InlineData("module n c : clock; endmodule", "type 'clock' is not supported")]
    [InlineData("module n y : [0..1] init 2; endmodule", "'y' starts at 2, outside its range 0..1")]
    [InlineData("module n y : [3..1]; endmodule", "is empty")]
    [InlineData("module n y : [0..x]; endmodule", "depends on the variable 'x'")]
    [InlineData("module n x : bool; endmodule", "'x' is declared twice; the other is on line 2")]
    [InlineData("module m endmodule", "'m' is declared twice")]
    [InlineData("module n [] true -> (x'=1); endmodule", "'n' cannot assign 'x'")]
    [InlineData("module n y : [0..4]; [] true -> (y'=y/2); endmodule", "expected an integer, but this is a real number")]
    [InlineData("module n y : [0..4]; [] y -> true; endmodule", "expected a condition")]
    [InlineData("module n y : [0..4]; [] true -> (y'=1) & (y'=2); endmodule", "'y' is assigned twice")]
    [InlineData("module n y : [0..4]; [] true -> 0,5 : (y'=1); endmodule", "decimal comma")]
    [InlineData("module n y : [0..4]; [] y==1 -> true; endmodule", "a single '='")]
    [InlineData("module n y : [0..4]; [] yy=1 -> true; endmodule", "did you mean 'y'")]
    [InlineData("module n y : [0..4]; [] true -> sqrt(2) : true; endmodule", "unknown function 'sqrt'")]
    [InlineData("module n y : [0..4]; [] true -> 1-2 : (y'=1); endmodule", "a rate of 'n' is -1")]
    [InlineData("module n y : [0..4]; [] true -> 1/0 : (y'=1); endmodule", "must be finite")]
    [InlineData(
        "module n y : [0..4]; [] y<4 -> 1.5-y : (y'=y+1); endmodule",
        "negative or no finite number in the state x=0, y=2")]
    [InlineData("module n y : [0..4]; [] true -> (y'=y+1); endmodule", "takes 'y' out of its range 0..4 in the state x=0, y=4")]
    [InlineData("module n y : int init 1; [] true -> (y'=2*y); endmodule", "takes 'y' out of its range")]
    [InlineData("module n = m [ a=b ] endmodule", "must give the variable 'x' a new name")]
    [InlineData("module n = k [ x=y ] endmodule", "unknown module")]
    [InlineData("formula f = g; formula g = f;", "defined in terms of itself")]
    [InlineData("const int c = 1.5;", "expected an integer")]
    [InlineData("const c = 2^3^2;", "ambiguous")]
    [InlineData("const c = -3^2;", "ambiguous")]
    [InlineData("const bool c = true => false => true;", "ambiguous")]
    [InlineData("const c = mod(3, 0);", "must be above zero")]
    [InlineData("const c = pow(3);", "takes 2 arguments, not 1")]
    [InlineData("const c = 1\nconst d = 2;", "expected ';', but found 'const'")]
    [InlineData("label \"l\" = x+1;", "expected a condition")]
    [InlineData("rewards [stop] true : 1; endrewards", "unknown action 'stop'")]
    [InlineData("init x>7 endinit", "no state meets")]
    public void An_error_is_reported_with_its_line(string third, string cause) =>
        AssertRefused(3, cause, Source($"ctmc\nmodule m x : [0..3]; endmodule\n{third}\n", "P=? [ F x=1 ]"));

    [Theory]
    [InlineData("0.5 : (x'=1) + 0.4 : (x'=2)", "do not add up to 1, but to 0.9")]
    [InlineData("1.5 : (x'=1) + -0.5 : (x'=2)", "a probability of 'm' is -0.5")]
    [InlineData("1/(x+1) : (x'=1) + 0 : (x'=2)", "do not add up to 1 in the state x=1")]
    public void The_probabilities_of_a_dtmc_must_be_a_distribution(string branches, string cause) =>
        AssertRefused(3, cause, Source($"dtmc\nmodule m x : [0..3];\n[] true -> {branches};\nendmodule", "P=? [ F x=2 ]"));

    [Fact]
    public void A_model_without_a_type_is_nondeterministic() =>
        AssertRefused(1, "'mdp'", Source("module m x:bool; endmodule", "P=? [ F x ]"));

    [Fact]
    public void The_tandem_example_is_the_tandem_network()
    {
        var chain = Chain(Example("tandem.prism"), "S=? [ q2>=30 ]");
        Assert.Empty(chain.ErrorStates);
        Assert.Equal(
            ["true at 1: q1 + 1", "q1 > 0 at 2: q1 - 1, q2 + 1", "q2 > 0 at 3: q2 - 1"],
            chain.Transitions.Select(
                t => $"{t.Guard} at {t.Rate}: {string.Join(", ", t.Updates.OrderBy(u => u.Key).Select(u => u.Value))}"));
    }

    [Fact]
    public void A_queueing_network_gets_the_importance_function_of_the_built_in_one()
    {
        var (prism, yaml) = (Read(Example("tandem.prism"), "S=? [ q2>=30 ]"), ExperimentSource.Of(Example("tandem.yaml")).Read());
        Assert.Equal(
            yaml.Model.SuggestImportance(yaml.Measure.Event).First(), prism.Model.SuggestImportance(prism.Measure.Event).First());
        var other = Read(Example("storage.prism"), "S=? [ \"outage\" ]");
        Assert.Empty(other.Model.SuggestImportance(other.Measure.Event));
    }

    [Fact]
    public void The_retry_example_without_bursts_loses_frames_independently() =>
        AssertValue(1 - Math.Pow(1 - 1e-4, 10), Example("retry.prism"), "P=? [ F \"gave_up\" ]", "worsen=0", "tries=2");

    [Fact]
    public void An_experiment_may_ask_its_own_measure_with_the_names_of_the_model()
    {
        var source = Source(Example("storage.prism"), "S=? [ \"outage\" ]", null, "disks=3");
        string yaml = "parameters: {disks: 3}\nmodel: model.prism\nmeasure: {type: steady-state, event: outage && shelf_a_down}";
        var own = new ExperimentSource("own.yaml", source.Files.Add("own.yaml", yaml), new());
        AssertClose(ExactSolver.Solve(source.Read()), ExactSolver.Solve(own.Read()));
    }
}
