using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Routing;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Http;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Http;

/// <summary>Holds the OpenAPI document to what the routes are and do.</summary>
[Collection(nameof(HostedNode))]
public class ApiDocumentTests(HostedNode node, SecuredNode secured) : IClassFixture<SecuredNode>
{
    private static readonly (string Text, string Type)[] BadBodies =
        [("[", "application/yaml"), ("", "text/xml"), (new string('#', 2 << 20), "application/yaml")];

    [Fact]
    public async Task It_lists_every_route_but_the_dashboard_s()
    {
        using var context = new NodeContext(Settings("threads=1"), () => null);
        await using var server = WebServer.Create(context, node.Control, () => null);

        var routes =
            from endpoint in ((IEndpointRouteBuilder)server).DataSources.SelectMany(source => source.Endpoints)
            let path = ((RouteEndpoint)endpoint).RoutePattern.RawText!.TrimEnd('/')
            where path != "" && !path.StartsWith("/dashboard/", StringComparison.Ordinal)
            from method in endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET"]
            select $"{method} {path}";

        Assert.Equal(routes.Order(), Operations(await DocumentAsync()).Select(one => $"{one.Method} {one.Path}").Order());
    }

    [Fact]
    public async Task It_describes_the_bodies_and_the_token()
    {
        var document = await DocumentAsync();

        var bodies = document["paths"]!["/api/jobs/{id}"]!["put"]!["requestBody"]!["content"]!;
        Assert.Equal("string", (string?)bodies["application/yaml"]!["schema"]!["type"]);
        Assert.EndsWith("/ExperimentSource", (string?)bodies["application/json"]!["schema"]!["$ref"]);
        var schemas = document["components"]!["schemas"]!;
        Assert.Equal(["main", "files"], schemas["ExperimentSource"]!["required"]!.AsArray().GetValues<string>());
        Assert.NotNull(schemas["JobStatus"]!["properties"]!["state"]);
        string scheme = document["security"]![0]!.AsObject().Single().Key;
        Assert.Equal("bearer", (string?)document["components"]!["securitySchemes"]![scheme]!["scheme"]);
    }

    [Fact]
    public async Task Every_answer_of_every_route_is_in_it_and_it_lists_no_stray_refusal()
    {
        await node.Control.SubmitAsync("documented", Tandem(), Token);
        await Eventually.Get(() => node.Control.StatusAsync("documented", Token), job => job.State == JobState.Finished);
        foreach (var (method, path, operation) in Operations(await DocumentAsync()))
        {
            HashSet<int> seen = [];
            bool takesBody = operation["requestBody"] is not null;
            foreach (string id in new[] { "documented", "-", takesBody ? "documented-too" : "absent" })
                await SendAsync(node.Http, id);
            await SendAsync(node.Http, "documented", request => request.Headers.Add("Origin", "https://elsewhere.example"));
            await SendAsync(
                secured.Http, "documented", request => request.Headers.Authorization = new("Bearer", SecuredNode.Secret));
            await SendAsync(secured.Http, "documented");
            Assert.Equal(operation["security"] is null, seen.Contains(401));
            if (takesBody)
            {
                foreach (var (text, type) in BadBodies)
                    await SendAsync(node.Http, "documented", request => request.Content = new StringContent(text, null, type));
            }

            // The exceptions need a member to remove, a slow client, a job in another state, a full queue or a bug.
            int[] listed = [.. operation["responses"]!.AsObject().Select(response => int.Parse(response.Key, null))];
            Assert.Equal((path, ""), (path, string.Join(' ', listed.Except([.. seen, 200, 408, 409, 429, 500]))));

            async Task SendAsync(HttpClient client, string id, Action<HttpRequestMessage>? change = null)
            {
                using var request = new HttpRequestMessage(method, path.Replace("{id}", id).Replace("{address}", "absent:1"));
                request.Content = takesBody ? new StringContent(TandemText, null, "application/yaml") : null;
                request.Headers.ExpectContinue = takesBody;
                change?.Invoke(request);
                using var response = await client.SendAsync(request, Token);
                var (status, type) = ((int)response.StatusCode, response.Content.Headers.ContentType?.MediaType ?? "");
                Assert.True(
                    operation["responses"]![$"{status}"]?["content"]?[type] is not null, $"{method} {path}: {status} {type}");
                if (!response.IsSuccessStatusCode)
                    await ProblemTests.AssertProblemAsync(response);
                seen.Add(status);
            }
        }
    }

    private static IEnumerable<(HttpMethod Method, string Path, JsonNode Operation)> Operations(JsonNode document) =>
        from path in document["paths"]!.AsObject()
        from operation in path.Value!.AsObject()
        select (HttpMethod.Parse(operation.Key), path.Key, operation.Value!);

    private async Task<JsonNode> DocumentAsync() => (await node.Http.GetFromJsonAsync<JsonNode>("/openapi.json", Token))!;
}
