using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using RestartCluster.Node.Hosting;

namespace RestartCluster.Node.Http;

/// <summary>Decides who may use the HTTP service. Endpoints marked <c>AllowAnonymous</c> need no token.</summary>
internal sealed class RequestAuthorizer(string? token)
{
    public Task CheckAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.XFrameOptions = "DENY";

        // A page elsewhere may point its own name at 127.0.0.1. It cannot know the token, so with one any name will do.
        if (token is null && !HostPort.IsLoopback(request.Host.Host))
            return Problems.WriteAsync(
                context, StatusCodes.Status403Forbidden, "without a token a node answers only to localhost");
        if (IsFromOtherSite(request))
            return Problems.WriteAsync(context, StatusCodes.Status403Forbidden, "pages of other sites may not use this node");
        if (token is null || context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null || HasToken(request))
            return next(context);
        context.Response.Headers.WWWAuthenticate = "Bearer";
        return Problems.WriteAsync(
            context, StatusCodes.Status401Unauthorized,
            $"this node needs its token; set {NodeSetting.Variable("token")} or use --token-file");
    }

    // The scheme is left out, because a proxy in front may have ended TLS.
    private static bool IsFromOtherSite(HttpRequest request) => request.Headers.Origin.Any(origin =>
        !string.Equals(origin?.Split("://").ElementAtOrDefault(1), request.Host.Value, StringComparison.OrdinalIgnoreCase));

    private static byte[] Digest(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private bool HasToken(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ', 2) is [var scheme, var given]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
        && CryptographicOperations.FixedTimeEquals(Digest(given), Digest(token!));
}
