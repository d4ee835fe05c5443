using Microsoft.AspNetCore.Http;
using RestartCluster.Formats.Input;
using RestartCluster.Node.Control;
using RestartCluster.Node.Jobs;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace RestartCluster.Node.Http;

/// <summary>Refusals as HTTP problem details (RFC 9457), and back.</summary>
internal static class Problems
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

    public static Task WriteAsync(HttpContext context, int status, string cause) =>
        Results.Problem(cause, statusCode: status).ExecuteAsync(context);

    public static async Task CatchAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (ControlException refusal)
        {
            await WriteAsync(context, Statuses.First(pair => pair.Kind == refusal.Kind).Status, refusal.Message);
        }
        catch (InputException error)
        {
            await WriteAsync(context, Status400BadRequest, error.Message);
        }
        catch (BadHttpRequestException error)
        {
            await WriteAsync(context, error.StatusCode, error.Message);
        }
    }
}
