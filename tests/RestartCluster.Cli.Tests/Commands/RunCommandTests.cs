using System.Text;
using System.Text.Json.Nodes;

namespace RestartCluster.Cli.Tests.Commands;

public class RunCommandTests
{
    private const string Small = "run examples/tandem.yaml --set L=8";

    [Fact]
    public async Task The_tandem_example_gives_its_exact_value_with_every_promised_field()
    {
        var result = (await Invocation.Succeeding("run examples/tandem.yaml --precision 2% --seed 5 --json")).Json;

        double estimate =
            (double)result["estimate"]!, low = (double)result["interval"]![0]!, high = (double)result["interval"]![1]!;
        Assert.Equal(1, estimate / Math.Pow(3, -30), 0.04);
        Assert.InRange(estimate, low, high);
        Assert.Equal((high - low) / 2 / estimate, (double)result["precision"]!, 1e-4);
        Assert.InRange((double)result["precision"]!, 0, 0.02);
        Assert.Equal((0.95, true, 5), ((double)result["confidence"]!, (bool)result["converged"]!, (int)result["seed"]!));
        Assert.True((long)result["events"]! > 0 && (double)result["wallSeconds"]! > 0);
        Assert.NotEqual("auto", (string?)result["method"]);
        Assert.Empty(result["warnings"]!.AsArray());
    }

    [Fact]
    public async Task Threads_and_encoding_do_not_change_the_digits()
    {
        string text = File.ReadAllText("examples/tandem.yaml").ReplaceLineEndings("\r\n");
        await File.WriteAllTextAsync("tandem é.yaml", text, Encoding.Unicode, TestContext.Current.CancellationToken);

        var one = await Invocation.Succeeding($"{Small} --threads 1 --json");
        var seven = await Invocation.Succeeding("run \"tandem é.yaml\" --set L=8 --threads 7 --json");

        Assert.Equal(Digits(one.Json), Digits(seven.Json));
    }

    [Fact]
    public async Task The_printed_plan_can_be_pasted_and_then_needs_no_pilots_but_the_audit()
    {
        string printed = (await Invocation.Succeeding($"{Small} --method restart")).Out;
        string file = Workplace.Write(
            File.ReadAllText("examples/tandem.yaml")
            + printed[printed.IndexOf("# The plan", StringComparison.Ordinal)..].TrimEnd()
            + "\n  audit: false\n");

        var result = (await Invocation.Succeeding($"run {file} --set L=8 --json")).Json;

        Assert.StartsWith("P(q2 >= 8) = 1.", printed);
        Assert.Equal(0, (long)result["pilotEvents"]!);
        Assert.Equal(1, (double)result["estimate"]! / Math.Pow(3, -8), 0.1);
    }

    [Fact]
    public async Task A_run_without_a_hit_exits_3_and_claims_nothing()
    {
        var invocation = await Invocation.Of("run examples/tandem.yaml --method crude --time-limit 200ms");

        Assert.Equal(3, invocation.Status);
        Assert.StartsWith("P(q2 >= 30): no estimate, because the event was not seen", invocation.Out);
        Assert.DoesNotContain("[0, 0]", invocation.Out);
    }

    [Fact]
    public async Task The_levels_and_the_report_explain_the_run()
    {
        string printed = (await Invocation.Succeeding($"{Small} --method restart --levels --report run.html")).Out;
        string page = File.ReadAllText("run.html");

        Assert.All(
            ["threshold", "f_V", "f_O", "f_R", "f_T"], word => Assert.True(printed.Contains(word) && page.Contains(word), word));
        Assert.Contains("restartsim run examples/tandem.yaml --set L=8 --method restart", page);
        Assert.Contains("alt=\"estimate against replications\"", page);
    }

    // A busy period has 4 events on average, and reaches 12 once in 4,095 times.
    [Theory]
    [InlineData("fixed-effort")]
    [InlineData("fixed-splitting")]
    [InlineData("importance-sampling")]
    public async Task Every_method_tells_its_gain_over_crude_simulation(string method)
    {
        const string Run = "run examples/busy-period.yaml --set L=12 --precision 2% --levels --json";
        var result = (await Invocation.Succeeding($"{Run} --method {method}")).Json;

        double crudeEvents = 4 * 4094 / Math.Pow((double)result["precision"]! / 1.96, 2);
        double events = (long)result["events"]! - (long)result["pilotEvents"]!;
        Assert.Equal(1, (double)result["efficiency"]!["gain"]! * events / crudeEvents, 0.1);
    }

    [Fact]
    public async Task A_property_that_is_refused_does_not_hide_the_others()
    {
        string model = Workplace.Write("dtmc module m s : [0..2]; [] s=0 -> 0.25:(s'=1) + 0.75:(s'=2); endmodule", ".prism");
        string properties = Workplace.Write("P=? [ F s=1 ];\nP=? [ F t=1 ];\nP=? [ F s=2 ];\n", ".props");

        var invocation = await Invocation.Of($"run {model} --properties {properties} --precision 1% --json");

        var results = invocation.Json["results"]!.AsArray();
        Assert.Equal([0.25, 0.75], results.Select(result => (double)result!["estimate"]!), (a, b) => Math.Abs(a / b - 1) < 0.02);
        Assert.StartsWith($"error: {properties}:2", invocation.Error);
        Assert.Equal(2, invocation.Status);
    }

    private static string Digits(JsonNode result) => $"{result["estimate"]} {result["interval"]} {result["events"]}";
}
