using RestartCluster.Formats.Tests.Automata;
using static RestartCluster.Formats.Tests.Automata.ModelTexts;

namespace RestartCluster.Formats.Tests.Jani;

public class JaniTests
{
    private const string Failover = """
        ctmc
        module server down:bool; [] !down -> 0.001 : (down'=true); [take] down -> 1.9 : (down'=false) + 0.1 : true; endmodule
        module store stock:[0..4] init 4; [take] stock>0 -> (stock'=stock-1);
            [] stock<4 -> (4-stock)/48 : (stock'=stock+1); endmodule
        rewards [take] true : 250; endrewards
        """;

    // A counter that goes up with probability 1/2 in each step until it is 2. Each part has a line, and ' stands for ".
    private const string Counter = """
        {'jani-version': 1, 'name': 'counter', 'type': 'dtmc', 'actions': [{'name': 'a'}],
        'constants': [{'name': 'top', 'type': 'int', 'value': 2}, {'name': 'inlined', 'type': 'int', 'value': 7}],
        'variables': [{'name':'x', 'type':{'kind':'bounded', 'base':'int', 'lower-bound':0, 'upper-bound':2}, 'initial-value': 0},
        {'name': 'r', 'type': 'real', 'transient': true, 'initial-value': 0}],
        'automata':[{'name':'A','locations':[{'name':'l','transient-values':[{'ref':'r','value':'x'}]}],'initial-locations':['l'],
        'edges': [{'location': 'l', 'action': 'a', 'guard': {'exp': {'op': '<', 'left': 'x', 'right': 'top'}}, 'destinations': [
        {'location': 'l', 'probability': {'exp': 0.5}, 'assignments': [{'ref':'x', 'value':{'op':'+', 'left':'x', 'right':1}}]},
        {'location': 'l', 'probability': {'exp': 0.50}, 'assignments': [{'ref': 'r', 'value': 10}]}]}]}],
        'system': {'elements': [{'automaton': 'A'}]},
        'properties': [{'name': 'p', 'expression': {'op': 'filter', 'fun': 'max', 'states': {'op': 'initial'}, 'values':
        PROPERTY}}]}
        """;

    private const string Full = "{'op': '≥', 'left': 'x', 'right': 2}";
    private const string Eventually = $"{{'op': 'Pmin', 'exp': {{'op': 'F', 'exp': {Full}}}}}";

    [Theory]
    [InlineData("stranded", "P=? [ F<=1000 down & stock=0 ]")]
    [InlineData("unavailability", "S=? [ down ]")]
    [InlineData("spending", "R=? [ C<=1000 ]")]
    [InlineData("P=? [ !\"down\" U<=50 \"down\" ]", "P=? [ F<=50 down ]")]
    [InlineData("R{\"cost\"}=? [ S ]", "R=? [ S ]")]
    public void The_example_agrees_with_its_translation_into_prism(string property, string translation) =>
        AssertValue(ExactSolver.Solve(Read(Failover, translation)), Example("failover.jani"), property);

    [Theory]
    [InlineData($"{{'op': 'Pmax', 'exp': {{'op': 'U', 'left': true, 'right': {Full}, 'step-bounds': {{'upper': 3}}}}}}", 0.5)]
    [InlineData(
        $"{{'op': 'Pmax', 'exp': {{'op': 'F', 'exp': {Full}, 'step-bounds': {{'upper': 3, 'upper-exclusive': true}}}}}}",
        0.25)]
    [InlineData(
        "{'op': 'Pmin', 'exp': {'op': 'G', 'exp': {'op': '≠', 'left': 'r', 'right': 0}, 'step-bounds': {'lower': 2}}}",
        0.75)]
    [InlineData($"{{'op': 'Emin', 'exp': 1, 'accumulate': ['steps'], 'reach': {Full}}}", 4)]
    [InlineData($"{{'op': 'Emin', 'exp': 'r', 'accumulate': ['steps'], 'reach': {Full}}}", 20)]
    [InlineData($"{{'op': 'Emin', 'exp': 'r', 'accumulate': ['exit'], 'reach': {Full}}}", 2)]
    [InlineData("{'op': 'Emin', 'exp': 'r', 'accumulate': ['steps', 'exit'], 'step-instant': 2}", 10.5)]
    [InlineData("{'op': 'Emax', 'exp': 'r', 'step-instant': 2}", 1)]
    [InlineData("{'op': 'Smax', 'exp': {'op': 'deadlock'}}", 1)]
    public void A_property_becomes_the_measure_with_its_value(string property, double value) =>
        AssertValue(value, Model(property), "p");

    [Theory]
    [InlineData("{'op': 'ite', 'if': {'op': '⇒', 'left': false, 'right': false}, 'then': 3, 'else': 4}", 3)]
    [InlineData("{'op': '-', 'left': {'op': 'abs', 'exp': -7}, 'right': {'op': 'sgn', 'exp': -0.2}}", 8)]
    [InlineData("{'op': '*', 'left': {'op': 'trc', 'exp': -2.7}, 'right': {'op': 'floor', 'exp': -2.2}}", 6)]
    [InlineData("{'op': '%', 'left': 17, 'right': {'op': 'max', 'left': 5, 'right': {'op': 'min', 'left': 9, 'right': 1}}}", 2)]
    [InlineData("{'op': 'log', 'left': {'op': 'pow', 'left': {'constant': 'e'}, 'right': 3}, 'right': {'constant': 'e'}}", 3)]
    [InlineData("{'op': '+', 'left': '1/4', 'right': {'op': '+', 'left': '5%', 'right': 1E-1}}", 0.4)]
    public void Expressions_have_their_meaning(string expression, double value) =>
        AssertValue(value, Model($"{{'op': 'Emax', 'exp': {expression}, 'step-instant': 0}}"), "p");

    [Fact]
    public void Assignments_of_a_higher_index_see_what_another_automaton_passed() => AssertValue(
        1,
        """
        {'jani-version': 1, 'name': 'passing', 'type': 'dtmc', 'actions': [{'name': 'send'}, {'name': 'take'}, {'name': 'never'}],
        'variables': [{'name': 'wire', 'type': 'int', 'transient': true, 'initial-value': 0},
            {'name': 'sum', 'type': 'int', 'initial-value': 0}],
        'automata': [
          {'name': 'sender', 'variables': [{'name': 'my value', 'type': 'int'}],
           'restrict-initial': {'exp': {'op': '=', 'left': 'my value', 'right': 7}},
           'locations': [{'name': 'done'}, {'name': 'ready'}], 'initial-locations': ['ready'], 'edges': [
            {'location': 'ready', 'action': 'never', 'destinations': [{'location': 'done'}]},
            {'location': 'ready', 'action': 'send', 'destinations': [
                {'location': 'done', 'assignments': [{'ref': 'wire', 'value': 'my value'}]}]}]},
          {'name': 'adder', 'locations': [{'name': 'l'}], 'initial-locations': ['l'], 'edges': [
            {'location': 'l', 'action': 'take', 'destinations': [{'location': 'l', 'assignments': [
              {'ref': 'sum', 'value': {'op': '+', 'left': 'sum', 'right': 'wire'}, 'index': 1}]}]}]}],
        'system': {'elements': [{'automaton': 'sender'}, {'automaton': 'sender'}, {'automaton': 'adder'}],
          'syncs': [{'synchronise': ['send', null, 'take']}, {'synchronise': [null, 'send', 'take']}]}}
        """.Replace('\'', '"'),
        "P=? [ F=2 sum=14 ]");

    [Theory]
    [InlineData("'dtmc'", "'mdp'", 1, "the model type 'mdp' is not supported")]
    [InlineData("'dtmc'", "'ctmc'", 6, "an edge of a ctmc needs a 'rate'")]
    [InlineData("'jani-version': 1", "'jani-version': 2", 1, "JANI version '2'")]
    [InlineData("'name': 'counter'", "'name': 'counter', 'name': 'twice'", 1, "duplicate key 'name'")]
    [InlineData("'bounded'", "'datatype'", 3, "the type 'datatype' is not supported")]
    [InlineData("'transient': true, ", "", 4, "the real-valued variable 'r'")]
    [InlineData("'real'", "'clock'", 4, "the type 'clock' is not supported")]
    [InlineData("'guard'", "'gaurd'", 6, "did you mean 'guard'")]
    [InlineData("'action': 'a'", "'action': 'b'", 6, "unknown action 'b'")]
    [InlineData("'op': '<'", "'op': 'sin'", 6, "the operator 'sin' is not supported")]
    [InlineData("'op': '<'", "'op': '≤'", 7, "takes 'x' out of its range 0..2 in the state x=2")]
    [InlineData("0.50", "0.4", 6, "do not add up to 1, but to 0.9")]
    [InlineData("0.50", "0,5", 8, "decimal comma")]
    [InlineData("0.50", "\u00A00.5", 8, "U+00A0")]
    [InlineData("0.50", "{'distribution': 'Uniform', 'args': [0, 1]}", 8, "'distribution' is not supported")]
    [InlineData("'ref': 'r', 'value': 10", "'ref': 'top', 'value': 10", 8, "only a variable, or an element of one,")]
    [InlineData("'value': 10", "'value': 'r'", 8, "which has values in locations")]
    [InlineData("'A'}]}", "'A'}], 'syncs': [{'synchronise': ['a', 'a']}]}", 9, "one for each element")]
    public void An_error_is_reported_with_its_line(string old, string changed, int line, string cause) =>
        AssertRefused(line, cause, Source(Model(Eventually).Replace(old.Replace('\'', '"'), changed.Replace('\'', '"')), "p"));

    [Theory]
    [InlineData(
        $"{{'op': 'Pmin', 'exp': {{'op': 'G', 'exp': {{'op': 'F', 'exp': true}}}}}}",
        "nested operators are not supported: 'F'")]
    [InlineData("{'op': 'Pmin', 'exp': {'op': 'F', 'exp': true, 'reward-bounds': [{}]}}", "'reward-bounds' is not supported")]
    [InlineData("{'op': 'Emin', 'exp': 'r', 'reach': true}", "this form of 'Emin'")]
    [InlineData("{'op': 'Emin', 'exp': 'r', 'accumulate': ['time'], 'reach': true}", "accumulating over 'time'")]
    [InlineData("{'op': 'Emin', 'exp': 'x', 'accumulate': ['steps'], 'reach': true}", "reads 'x', which steps change")]
    public void What_cannot_be_estimated_is_refused_by_name(string property, string cause) =>
        AssertRefused(11, cause, Source(Model(property), "p"));

    [Fact]
    public void A_constant_can_be_overridden_unless_the_file_has_inlined_it()
    {
        AssertValue(0, Model(Eventually), "p", "top=1");
        AssertRefused("--set", "would change nothing", Source(Model(Eventually), "p", null, "inlined=1"));
    }

    private static string Model(string property) => Counter.Replace("PROPERTY", property).Replace('\'', '"');
}
