using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using RestartCluster.Node.Http;

namespace RestartCluster.Node.Tests.Http;

public class RequestAuthorizerTests
{
    private const string Secret = "0123456789abcdef";

    [Theory]
    [InlineData("localhost:8080", null, 200)]
    [InlineData("[::1]:8080", null, 200)]
    [InlineData("127.0.0.1:8080", "http://127.0.0.1:8080", 200)]
    [InlineData("127.0.0.1:8080", "http://127.0.0.1:3000", 403)]
    [InlineData("127.0.0.1:8080", "null", 403)]
    [InlineData("localhost.elsewhere.example", "http://localhost.elsewhere.example", 403)]
    public async Task Without_a_token_only_the_node_s_own_pages_and_plain_clients_get_in(
        string host, string? origin, int status) =>
        Assert.Equal(status, await StatusAsync(null, host, origin));

    [Theory]
    [InlineData("Bearer " + Secret, false, 200)]
    [InlineData("Bearer " + Secret + "0", false, 401)]
    [InlineData("Basic " + Secret, false, 401)]
    [InlineData(null, false, 401)]
    [InlineData(null, true, 200)]
    public async Task With_a_token_all_but_the_probes_need_it(string? authorization, bool isProbe, int status) =>
        Assert.Equal(status, await StatusAsync(Secret, "alpha.example.org", null, authorization, isProbe));

    private static async Task<int> StatusAsync(
        string? token, string host, string? origin, string? authorization = null, bool isProbe = false)
    {
        var context = new DefaultHttpContext { RequestServices = new ServiceCollection().AddLogging().BuildServiceProvider() };
        (context.Request.Host, context.Request.Headers.Origin, context.Request.Headers.Authorization) =
            (new(host), origin, authorization);
        context.SetEndpoint(new Endpoint(null, isProbe ? new(new AllowAnonymousAttribute()) : null, null));
        await new RequestAuthorizer(token).CheckAsync(context, _ => Task.CompletedTask);
        return context.Response.StatusCode;
    }
}
