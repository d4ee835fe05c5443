using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using RestartCluster.Node.Http;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Http;

[Collection(nameof(HostedNode))]
public class ProblemTests(HostedNode node)
{
    /// <returns>The problem's detail.</returns>
    public static async Task<string> AssertProblemAsync(HttpResponseMessage response)
    {
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        var problem = (await response.Content.ReadFromJsonAsync<JsonNode>(Token))!;
        Assert.Equal((int)response.StatusCode, (int)problem["status"]!);
        Assert.NotEmpty((string)problem["title"]!);
        Assert.NotEmpty((string)problem["detail"]!);
        Assert.DoesNotMatch(@"System\.|Microsoft\.|RestartCluster\.|Exception|\.NET", $"{problem}");
        return (string)problem["detail"]!;
    }

    [Theory]
    [InlineData("GET", "/nothing.png", 404, "nothing at /nothing.png")]
    [InlineData("POST", "/api/jobs/a/stop", 404, "/openapi.json lists the routes")]
    [InlineData("DELETE", "/api/jobs/a", 405, "takes GET, PUT, not DELETE")]
    [InlineData("POST", "/", 405, "takes GET")]
    [InlineData("GET", "/dashboard/other.js", 404, "nothing at")]
    [InlineData("GET", "/dashboard/jobs/absent/report", 404, "no job 'absent'")]
    [InlineData("GET", "/dashboard/jobs/-", 400, "a job's id")]
    [InlineData("POST", "/api/jobs", 415, "application/yaml or application/json, not 'text/plain")]
    public async Task A_request_that_fits_no_route_gets_the_cause(string method, string path, int status, string cause)
    {
        using var request = new HttpRequestMessage(new(method), path) { Content = new StringContent("") };
        request.Headers.Accept.ParseAdd("text/html");

        using var response = await node.Http.SendAsync(request, Token);

        Assert.Equal(status, (int)response.StatusCode);
        Assert.Contains(cause, await AssertProblemAsync(response));
    }

    [Theory]
    [InlineData("", "request:1: this is not valid JSON from byte 1")]
    [InlineData("{\n\"main\": x}", "request:2: this is not valid JSON from byte 9")]
    [InlineData("[]", "$: expected a JSON object, found array")]
    [InlineData("null", "$: expected a JSON object, found null")]
    [InlineData("""{"main": "a"}""", "'files' is missing")]
    [InlineData("""{"main": null, "files": {}}""", "$.main: expected a JSON string")]
    [InlineData("""{"main": "\ud800", "files": {}}""", "surrogate")]
    [InlineData("""{"main": "a", "file": {}}""", "did you mean 'files'")]
    [InlineData("""{"main": "a", "files": {"a": "", "a": ""}}""", "$.files: 'a' is given twice")]
    [InlineData("""{"main": "a", "files": {}, "options": {"seed": 7}}""", "$.options.seed: expected a JSON string")]
    [InlineData("""{"main": "a", "files": {}, "options": {"set": [true]}}""", "$.options.set[0]: expected a JSON string")]
    [InlineData("""{"main": "a", "files": {}, "version": 1.5}""", "$.version: expected a JSON integer")]
    [InlineData("""{"main": "a", "files": {}, "options": null, "version": 2}""", "not version 2")]
    public async Task A_wrong_JSON_body_gets_the_place_in_JSON_s_terms(string body, string cause)
    {
        using var response = await node.Http.PostAsync("/api/jobs", new StringContent(body, null, "application/json"), Token);

        Assert.Equal(400, (int)response.StatusCode);
        Assert.Contains(cause, await AssertProblemAsync(response));
    }

    [Fact]
    public async Task An_exception_that_nobody_expects_is_not_quoted()
    {
        using var body = new MemoryStream();
        var context = new DefaultHttpContext { RequestServices = new ServiceCollection().AddLogging().BuildServiceProvider() };
        context.Response.Body = body;

        await new Problems(NullLogger.Instance).CatchAsync(context, _ => throw new InvalidCastException("System.String"));

        using var response = new HttpResponseMessage((HttpStatusCode)context.Response.StatusCode);
        response.Content = new StringContent(Encoding.UTF8.GetString(body.ToArray()), null, context.Response.ContentType!);
        Assert.Equal(500, context.Response.StatusCode);
        Assert.Contains("its log has the cause", await AssertProblemAsync(response));
    }
}
