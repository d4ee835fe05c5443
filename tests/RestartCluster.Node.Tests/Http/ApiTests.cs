using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using RestartCluster.Core.Estimation;
using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Control;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Http;

[Collection(nameof(HostedNode))]
public class ApiTests(HostedNode node)
{
    [Fact]
    public async Task Plain_YAML_can_be_posted_and_gives_the_local_result()
    {
        using var response =
            await node.Http.PostAsync("/api/jobs", new StringContent(TandemText, null, "application/yaml"), Token);
        string id = (string)(await response.Content.ReadFromJsonAsync<JsonNode>(Token))!["id"]!;
        await Eventually.Get(() => node.Control.StatusAsync(id, Token), job => job.State == JobState.Finished);

        var local = ExperimentSource.Of(TandemText).Open();
        Assert.Equal(
            Digits(NamedResult.Of(local, DirectDriver.Run(local.Experiment, token: Token))),
            Digits(await node.Control.ResultAsync(id, Token)));
    }

    [Fact]
    public async Task A_short_job_is_not_held_up_by_an_endless_one_which_can_be_paused_resumed_and_cancelled()
    {
        await node.Control.SubmitAsync("endless", Endless, Token);
        await Eventually.Get(() => node.Control.StatusAsync("endless", Token), job => job.Progress?.Precision is not null);
        await node.Control.SubmitAsync("short", Tandem(), Token);
        await Eventually.Get(() => node.Control.StatusAsync("short", Token), job => job.State == JobState.Finished);

        // The exporter repeats its last answer for a moment, and other tests ask it too.
        await Eventually.Get(
            () => node.Http.GetStringAsync("/metrics", Token), text => text.Contains("restartsim_job_precision{"));

        var paused = await node.Control.ChangeAsync("endless", JobChange.Pause, Token);
        await Eventually.Get(() => node.Control.ClusterAsync(Token), cluster => cluster.Nodes[0].EventsPerSecond == 0);
        Assert.Equal(paused, await node.Control.StatusAsync("endless", Token));

        await node.Control.ChangeAsync("endless", JobChange.Resume, Token);
        await Eventually.Get(
            () => node.Control.StatusAsync("endless", Token), job => job.Progress!.Events > paused.Progress!.Events);
        Assert.Equal(JobState.Cancelled, (await node.Control.ChangeAsync("endless", JobChange.Cancel, Token)).State);
        Assert.False((bool)JsonNode.Parse(await node.Control.ResultAsync("endless", Token))!["converged"]!);
        Assert.NotEmpty(await node.Control.TraceAsync("endless", Token));
    }

    [Fact]
    public async Task A_job_ends_at_its_time_limit()
    {
        await node.Control.SubmitAsync("limited", Endless with { Options = Endless.Options with { TimeLimit = "0.3s" } }, Token);

        var job = await Eventually.Get(() => node.Control.StatusAsync("limited", Token), job => job.State.IsOver());

        Assert.Equal((JobState.Finished, false), (job.State, job.Progress!.Converged));
    }

    [Fact]
    public async Task An_error_that_shows_while_simulating_fails_the_job_with_its_place_and_not_the_node()
    {
        // The step out of x's range lies behind too many states for the reader to find it.
        var source = ExperimentSource.Of(
            """
            ctmc
            module m
              x : [0..500]; y : [0..9999]; z : [0..9999];
              [] true -> 1 : (x'=x+1) + 1 : (y'=min(y+1, 9999)) + 1 : (z'=min(z+1, 9999));
            endmodule
            """,
            "m.prism");
        await node.Control.SubmitAsync("faulty", source with { Options = new() { Property = "P=? [ F<=2000 y=2100 ]" } }, Token);
        await Eventually.Get(() => node.Control.StatusAsync("faulty", Token), job => job.State == JobState.Failed);

        var refusal = await Assert.ThrowsAsync<ControlException>(() => node.Control.ResultAsync("faulty", Token));

        Assert.Equal(RefusalKind.BadInput, refusal.Kind);
        Assert.StartsWith("m.prism:", refusal.Message);
        Assert.True(await HostedNode.IsReadyAsync(node.Http));
    }

    [Fact]
    public async Task A_submission_cannot_name_a_file_of_the_node()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.prism", "ctmc\nmodule m\n x : [0..1];\n [] true -> 1 : (x'=1-x);\nendmodule\n");
        var source = ExperimentSource.Of($"model: {model}\nmeasure: {{type: steady-state, event: x > 0}}");

        var refusal = await Assert.ThrowsAsync<ControlException>(() => node.Control.SubmitAsync("nosy", source, Token));

        Assert.Contains("was not sent with the experiment", refusal.Message);
    }

    [Theory]
    [InlineData("bad", "application/json", "{", 1, HttpStatusCode.BadRequest)]
    [InlineData("bad", "application/json", """{"main": "a", "files": {}}""", 1, HttpStatusCode.BadRequest)]
    [InlineData("bad", "application/yaml", "model: 3", 1, HttpStatusCode.BadRequest)]
    [InlineData("-bad", "application/yaml", TandemText, 1, HttpStatusCode.BadRequest)]
    [InlineData("bad", "application/yaml", "#", 2 << 20, HttpStatusCode.RequestEntityTooLarge)]
    public async Task An_invalid_submission_is_refused_with_the_cause(
        string id, string type, string text, int times, HttpStatusCode status)
    {
        using var request = new HttpRequestMessage(HttpMethod.Put, $"/api/jobs/{id}") { Headers = { ExpectContinue = true } };
        request.Content = new StringContent(string.Concat(Enumerable.Repeat(text, times)), null, type);

        using var response = await node.Http.SendAsync(request, Token);

        Assert.Equal(status, response.StatusCode);
        Assert.NotEmpty((string)(await response.Content.ReadFromJsonAsync<JsonNode>(Token))!["detail"]!);
    }

    [Theory]
    [InlineData("Origin", "https://elsewhere.example")]
    [InlineData("Host", "elsewhere.example")]
    public async Task A_page_of_another_site_is_turned_away(string header, string value)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "/api/jobs") { Headers = { { header, value } } };

        Assert.Equal(HttpStatusCode.Forbidden, (await node.Http.SendAsync(request, Token)).StatusCode);
    }
}
