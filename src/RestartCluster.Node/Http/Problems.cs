using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Logging;
using RestartCluster.Formats.Input;
using RestartCluster.Node.Control;
using RestartCluster.Node.Jobs;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace RestartCluster.Node.Http;

/// <summary>Every error as HTTP problem details (RFC 9457), and back.</summary>
internal sealed partial class Problems(ILogger log)
{
    private static readonly (RefusalKind Kind, int Status)[] Statuses =
    [
        (RefusalKind.BadInput, Status400BadRequest),
        (RefusalKind.BadInput, Status413PayloadTooLarge),
        (RefusalKind.BadInput, Status415UnsupportedMediaType),
        (RefusalKind.Forbidden, Status403Forbidden),
        (RefusalKind.Forbidden, Status401Unauthorized),
        (RefusalKind.NotFound, Status404NotFound),
        (RefusalKind.Conflict, Status409Conflict),
        (RefusalKind.Full, Status429TooManyRequests),
        (RefusalKind.Failed, Status500InternalServerError),
        (RefusalKind.Unavailable, Status503ServiceUnavailable),
        (RefusalKind.Unavailable, Status502BadGateway),
        (RefusalKind.Unavailable, Status504GatewayTimeout),
    ];

    public static RefusalKind Kind(int status) =>
        Statuses.Where(pair => pair.Status == status).Select(pair => pair.Kind).FirstOrDefault(RefusalKind.Failed);

    public static Task WriteAsync(HttpContext context, int status, string cause)
    {
        // A client that asks again should reach another node behind the same address.
        if (status == Status503ServiceUnavailable && HttpProtocol.IsHttp11(context.Request.Protocol))
            context.Response.Headers.Connection = "close";
        return Results.Problem(cause, statusCode: status).ExecuteAsync(context);
    }

    public async Task CatchAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            return;
        }
        catch (Exception exception) when (!context.Response.HasStarted)
        {
            var (status, cause) = exception switch
            {
                ControlException refusal => (Statuses.First(pair => pair.Kind == refusal.Kind).Status, refusal.Message),
                InputException error => (Status400BadRequest, error.Message),
                BadHttpRequestException error => (error.StatusCode, Describe(context, error.StatusCode)),
                _ => Report(context, exception),
            };
            await WriteAsync(context, status, cause);
        }

        // Routing refuses a request with a status alone.
        if (context.Response is { HasStarted: false, ContentType: null, StatusCode: >= Status400BadRequest and int bare })
            await WriteAsync(context, bare, Describe(context, bare));
    }

    private static string Describe(HttpContext context, int status) => status switch
    {
        Status400BadRequest => "the request's body is cut short or wrongly framed",
        Status404NotFound => $"there is nothing at {context.Request.Path}; {ApiDocument.Route} lists the routes",
        Status405MethodNotAllowed =>
            $"{context.Request.Path} takes {context.Response.Headers.Allow}, not {context.Request.Method}",
        Status408RequestTimeout => "the request's body arrives too slowly",
        Status413PayloadTooLarge => "the request is larger than the node's most-request-megabytes, which allows " +
            $"{context.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize} bytes",
        Status415UnsupportedMediaType =>
            $"Content-Type must be {Submission.Yaml} or {Submission.Json}, not '{context.Request.ContentType}'",
        _ => ReasonPhrases.GetReasonPhrase(status),
    };

    [LoggerMessage(30, LogLevel.Error, "{Method} {Path} has failed")]
    private static partial void RequestFailed(ILogger log, string method, PathString path, Exception exception);

    // An exception's text is for the operator: it names types, and may name the node's files.
    private (int Status, string Cause) Report(HttpContext context, Exception exception)
    {
        RequestFailed(log, context.Request.Method, context.Request.Path, exception);
        return (Status500InternalServerError, "the node itself has failed to answer; its log has the cause");
    }
}
