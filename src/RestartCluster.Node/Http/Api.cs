using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using RestartCluster.Formats.Experiments;
using RestartCluster.Node.Control;
using RestartCluster.Node.Jobs;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace RestartCluster.Node.Http;

/// <summary>The control service as HTTP endpoints.</summary>
internal static class Api
{
    private const string Json = "application/json";

    public static string Word(Enum value) => value.ToString().ToLowerInvariant();

    public static void MapControl(this IEndpointRouteBuilder routes, IControl control)
    {
        var api = routes.MapGroup("/api").ProducesProblem(Status503ServiceUnavailable);
        var jobs = api.MapGroup("/jobs").WithTags("jobs");
        jobs.MapGet("", (CancellationToken token) => control.ListAsync(token)).WithSummary("All jobs, the earliest first.");
        MapSubmissions(jobs.MapGroup("").ProducesProblem(Status400BadRequest), control);
        MapJob(jobs.MapGroup("/{id}").ProducesProblem(Status400BadRequest).ProducesProblem(Status404NotFound), control);

        var cluster = api.MapGroup("/cluster").WithTags("cluster");
        cluster.MapGet("", (CancellationToken token) => control.ClusterAsync(token))
            .WithSummary("The members, as this node sees them.");
        foreach (var removal in Enum.GetValues<Removal>())
        {
            cluster.MapPost($"/{{address}}/{Word(removal)}", (string address, CancellationToken token) =>
                    control.RemoveAsync(address, removal, token))
                .Produces(Status200OK).ProducesProblem(Status404NotFound)
                .WithSummary(
                    removal == Removal.Leave ? "Have a member leave and exit." : "Remove a member that does not answer.");
        }
    }

    public static void MapHealth(this IEndpointRouteBuilder routes, Func<string?> whyNotReady)
    {
        var health = routes.MapGroup("/health").WithTags("health").AllowAnonymous();
        health.MapGet("/live", () => "live\n").WithSummary("200 while the process answers.");
        health.MapGet(
            "/ready", () => whyNotReady() is { } cause ? throw new ControlException(RefusalKind.Unavailable, cause) : "ready\n")
            .ProducesProblem(Status503ServiceUnavailable)
            .WithSummary("200 while the node can take work, else 503 with the reason.");
    }

    private static void MapSubmissions(RouteGroupBuilder jobs, IControl control)
    {
        jobs.ProducesProblem(Status408RequestTimeout).ProducesProblem(Status413PayloadTooLarge)
            .ProducesProblem(Status415UnsupportedMediaType).ProducesProblem(Status429TooManyRequests);
        jobs.MapPut("/{id}", SubmitAsync)
            .Accepts<ExperimentSource>(Submission.Json, Submission.Yaml).ProducesProblem(Status409Conflict)
            .WithSummary("Submit a job under an id of your choice. Sending it again changes nothing.");
        jobs.MapPost("", (HttpRequest request, CancellationToken token) => SubmitAsync(Names.Random(), request, token))
            .Accepts<ExperimentSource>(Submission.Json, Submission.Yaml).WithSummary("Submit a job under a new id.");

        async Task<JobStatus> SubmitAsync(string id, HttpRequest request, CancellationToken token) =>
            await control.SubmitAsync(id, await Submission.ReadAsync(request, token), token);
    }

    private static void MapJob(RouteGroupBuilder job, IControl control)
    {
        job.MapGet("", (string id, CancellationToken token) => control.StatusAsync(id, token)).WithSummary("A job's status.");
        job.MapGet("/trace", (string id, CancellationToken token) => control.TraceAsync(id, token))
            .WithSummary("A job's earlier estimates.");
        job.MapGet("/result", async (string id, CancellationToken token) =>
                Results.Text(await control.ResultAsync(id, token), Json))
            .Produces<JsonObject>().ProducesProblem(Status409Conflict)
            .WithSummary("The result, or the result so far, as run --json prints it.");
        job.MapGet("/source", async (string id, CancellationToken token) =>
                Results.Text((await control.SourceAsync(id, token)).ToJson(), Json))
            .Produces<ExperimentSource>().WithSummary("The files and options that were submitted.");
        foreach (var change in Enum.GetValues<JobChange>())
        {
            job.MapPost($"/{Word(change)}", (string id, CancellationToken token) => control.ChangeAsync(id, change, token))
                .ProducesProblem(Status409Conflict).WithSummary($"{change} a job.");
        }
    }
}
