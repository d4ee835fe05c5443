namespace RestartCluster.Cli.Tests.Commands;

public class SizeCommandTests
{
    // M/M/1/K, which is full for a share (1 - ρ) ρ^K / (1 - ρ^(K + 1)) of the time.
    private const string Buffer = """
        parameters: {K: 10, load: 0.5}
        model: {type: network, nodes: {q: {arrivals: {rate: load}, service: {rate: 1}, capacity: K}}}
        measure: {type: steady-state, event: q >= K}
        """;

    [Fact]
    public async Task The_smallest_buffer_comes_with_the_results_on_both_sides()
    {
        var json = (await Size(Buffer, "--for K=5..200 --target 1e-9 --json --report size.html")).Json;

        Assert.Equal(("K", 29, true), ((string)json["parameter"]!, (int)json["value"]!, (bool)json["converged"]!));
        Assert.Equal(
            [(28, false), (29, true)], json["results"]!.AsArray().Select(r => ((int)r!["parameters"]!["K"]!, (bool)r["meets"]!)));
        Assert.Contains("K=29 is the smallest", File.ReadAllText("size.html"));
    }

    // P(q >= 20) = load^20.
    [Fact]
    public async Task The_highest_load_is_found_in_a_range_that_is_partly_unstable()
    {
        string queue = Buffer.Replace(", capacity: K", "");
        var json = (await Size(queue, "--for load=0.1..3 --set K=20 --target 1e-9 --method restart --precision 15% --json")).Json;
        Assert.InRange((double)json["value"]! / Math.Pow(1e-9, 1 / 20.0), 0.95, 1);
    }

    // A pair with a repairer each lasts (3 + 1 / rate) / (2 rate) on average, which is 5,150 at the rate 0.01.
    [Fact]
    public async Task A_mean_time_must_be_at_least_the_target()
    {
        const string Pair = """
            parameters: {life: 1}
            model: {type: components, groups: {unit: {count: 2, failure: {mean: life}, repair: {mean: 1}}}}
            measure: {type: mean-time, event: unit >= 2}
            """;
        Assert.StartsWith("life=100 is the smallest", (await Size(Pair, "--for life=2..1e6 --target 5100")).Out);
    }

    [Fact]
    public async Task A_value_on_the_target_is_reported_as_undecided()
    {
        var size = await Size(Buffer, "--for K=1..9 --target 1/15 --json");
        Assert.Equal((3, 4, false), (size.Status, (int)size.Json["value"]!, (bool)size.Json["converged"]!));
        Assert.Contains("Cannot decide K=3", size.Out);
    }

    [Fact]
    public async Task The_time_limit_ends_the_search()
    {
        var size = await Size(Buffer, "--for K=5..200 --target 1e-30 --method crude --time-limit 50ms --json");
        Assert.Equal((3, false), (size.Status, (bool)size.Json["converged"]!));
    }

    [Theory]
    [InlineData("--for K=5..20 --target 1e-9", "--for: no value from 5 to 20 meets")]
    [InlineData("--for K=5 --target 1e-9", "--for: expected NAME=FROM..TO")]
    [InlineData("--for K=5..5 --target 1e-9", "--for: the range")]
    [InlineData("--for k=5..20 --target 1e-9", "--for: unknown parameter 'k'")]
    [InlineData("--for K=5.0..20 --target 1e-9", "must be a whole number")]
    [InlineData("--for K=5..20 --target 0", "--target: 'target' must be above zero")]
    [InlineData("--for K=5..20 --target 99.9", "--target: the measure is a probability")]
    public async Task A_faulty_question_is_refused(string options, string message)
    {
        var size = await Size(Buffer, options);
        Assert.Equal((2, ""), (size.Status, size.Out));
        Assert.Contains(message, size.Error);
    }

    private static Task<Invocation> Size(string experiment, string options) =>
        Invocation.Of($"size {Workplace.Write(experiment)} {options}");
}
