using RestartCluster.Formats.Tests.Trust;
using static RestartCluster.Formats.Tests.Automata.ModelTexts;

namespace RestartCluster.Formats.Tests.Jani;

/// <summary>Arrays, input-enabling, several initial locations, and properties made of several queries.</summary>
public class JaniExtensionTests
{
    /// <summary>Fills cell i at the rate speed[i], one cell after the other.</summary>
    private const string Cells = """
        {"jani-version": 1, "type": "ctmc", "features": ["arrays"],
         "constants": [{"name": "speed", "type": {"kind": "array", "base": "real"}, "value": {"op":"av", "elements":[1,2,4,8]}}],
         "variables": [
           {"name": "i", "type": {"kind": "bounded", "base": "int", "lower-bound": 0, "upper-bound": 4}, "initial-value": 0},
           {"name": "cell", "type": {"kind": "array", "base": "int"},
            "initial-value": {"op": "ac", "var": "k", "length": 3, "exp": {"op": "-", "left": 0, "right": "k"}}}],
         "automata": [{"name": "a", "locations": [{"name": "l"}], "initial-locations": ["l"], "edges": [{"location": "l",
           "guard": {"exp": {"op": "∧", "left": {"op": "<", "left": "i", "right": 3},
             "right": {"op": "≤", "left": {"op": "aa", "exp": "cell", "index": "i"}, "right": 0}}},
           "rate": {"exp": {"op": "aa", "exp": "speed", "index": "i"}},
           "destinations": [{"location": "l", "assignments": [
             {"ref": "i", "value": {"op": "+", "left": "i", "right": 1}},
             {"ref": {"op": "aa", "exp": "cell", "index": {"op": "-", "left": "i", "right": 1}}, "value": "i", "index": 1}]}]}]}],
         "system": {"elements": [{"automaton": "a"}]},
         "properties": [{"name": "p", "expression": {"op": "filter", "fun": "values", "states": {"op": "initial"}, "values":
           {"op": "Emin", "exp": {"op": "aa", "exp": "cell", "index": 0}, "accumulate": ["time"],
            "reach": {"op": "=", "left": {"op": "aa", "exp": "cell", "index": 2}, "right": 3}}}}]}
        """;

    /// <summary>The sender sends at rate 2. The receiver takes one message, at three times that rate, if it is ready.</summary>
    private const string Messages = """
        {"jani-version": 1, "type": "ctmc", "actions": [{"name": "send"}],
         "variables": [{"name": "n", "type": "int", "initial-value": 0}],
         "automata": [
           {"name": "sender", "locations": [{"name": "l"}], "initial-locations": ["l"], "edges": [
             {"location": "l", "action": "send", "rate": {"exp": 2}, "guard": {"exp": {"op": "<", "left": "n", "right": 2}},
              "destinations": [{"location": "l", "assignments": [
                  {"ref": "n", "value": {"op": "+", "left": "n", "right": 1}}]}]}]},
           {"name": "receiver", "locations": [{"name": "ready"}, {"name": "full"}],
               "initial-locations": ["ready", "full"], "edges": [
             {"location": "ready", "action": "send", "rate": {"exp": 3}, "destinations": [{"location": "full"}]}]}],
         "system": {"elements": [{"automaton": "sender"}, {"automaton": "receiver", "input-enable": ["send"]}],
           "syncs": [{"synchronise": ["send", "send"]}]},
         "properties": [{"name": "p", "expression": {"op": "filter", "fun": "FUN",
             "states": {"op": "initial"}, "values": VALUES}}]}
        """;

    private const string Time =
        """{"op": "Emax", "exp": 1, "accumulate": ["time"], "reach": {"op": "=", "left": "n", "right": 2}}""";

    [Fact]
    public void Arrays_are_read_and_written_by_a_changing_index()
    {
        AssertValue(0.75, Cells, "p");
        AssertValue(1.75, Cells, "T=? [ F i=3 ]");
        Assert.Equal([0, 0, -1, -2], Chain(Cells).Variables.Select(variable => variable.Initial));
    }

    [Theory]
    [InlineData("\"right\": 3},\n", "\"right\": 4},\n", 8, "an index lies beyond the ends of its array in the state i=3")]
    [InlineData(", \"index\": 1}", "}", 13, "an index lies beyond the ends of its array in the state i=0")]
    [InlineData("\"index\": 2}", "\"index\": 3}", 17, "an index lies beyond")]
    [InlineData("\"index\": 2}", "\"index\": {\"op\": \"+\", \"left\": \"i\", \"right\": 1}}", 17, "beyond the ends")]
    [InlineData("{\"op\": \"aa\", \"exp\": \"speed\", \"index\": \"i\"}", "\"speed\"", 10, "but this is an array")]
    [InlineData("{\"ref\": \"i\",", "{\"ref\": \"cell\", \"value\": {\"op\": \"av\", \"elements\": [1]}}, {\"ref\": \"i\",",
        12, "length")]
    public void A_misuse_of_an_array_is_located(string right, string wrong, int line, string cause) =>
        AssertRefused(line, cause, Source(Cells.Replace(right, wrong), "p"));

    [Theory]
    [InlineData("min", Time, 2.0 / 3)]
    [InlineData("max", Time, 1)]
    [InlineData("sum", $$"""{"op": "*", "left": 3, "right": {{Time}}}""", 5)]
    [InlineData("count", $$"""{"op": "<", "left": {{Time}}, "right": 0.9}""", 1)]
    [InlineData("∀", $$"""{"op": "<", "left": {{Time}}, "right": 0.9}""", 0)]
    [InlineData("values", """{"op": "Emin", "exp": {"op": "%", "left": "n", "right": 2}, "accumulate": ["time"]}""", 0.5)]
    public void An_input_enabled_action_is_never_blocked(string function, string values, double value) =>
        Assert.Equal(value, Read(Messages.Replace("FUN", function).Replace("VALUES", values), "p").Run().Estimate.Value, 1e-9);
}
