using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.OpenApi;
using RestartCluster.Formats.Experiments;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace RestartCluster.Node.Http;

/// <summary>Adds to the OpenAPI document what ASP.NET cannot read from the routes.</summary>
internal static class ApiDocument
{
    public const string Route = "/openapi.json";
    public const string MetricsRoute = "/metrics";

    private const string Bearer = "bearer";

    public static void Configure(OpenApiOptions options) => options
        .AddOperationTransformer((operation, context, _) =>
        {
            if (context.Description.ActionDescriptor.EndpointMetadata.OfType<IAllowAnonymous>().Any())
                operation.Security = [];
            if (operation.RequestBody?.Content is { } bodies)
                bodies[Submission.Yaml] = Body(JsonSchemaType.String, "The text of one experiment file.");
            return Task.CompletedTask;
        })
        .AddDocumentTransformer((document, _, _) =>
        {
            Complete(document);
            return Task.CompletedTask;
        });

    private static void Complete(OpenApiDocument document)
    {
        document.Info = new() { Title = "RestartCluster", Version = Product.Version };

        // Relative to the document, which holds behind a proxy too.
        document.Servers = [new() { Url = "." }];
        var schemas = document.Components!.Schemas!;
        schemas[nameof(ExperimentSource)] = Submission.Schema();
        schemas.Remove(nameof(RunOptions));
        document.AddComponent<IOpenApiSecurityScheme>(Bearer, new OpenApiSecurityScheme
        {
            Type = SecuritySchemeType.Http,
            Scheme = Bearer,
            Description = "The node's token. A node without one asks for none.",
        });
        document.Security = [new() { [new(Bearer, document)] = [] }];
        document.Paths[Route] = Get("This document.", Submission.Json, JsonSchemaType.Object);
        document.Paths[MetricsRoute] = Get("Metrics in Prometheus's text format.", "text/plain", JsonSchemaType.String);

        // These come from the middleware, whatever the route.
        foreach (var operation in document.Paths.Values.SelectMany(path => path.Operations!.Values))
        {
            int[] statuses = operation.Security is [] ? [Status403Forbidden] : [Status401Unauthorized, Status403Forbidden];
            foreach (int status in statuses.Append(Status500InternalServerError))
            {
                var problem = new OpenApiMediaType { Schema = new OpenApiSchemaReference("ProblemDetails", document) };
                operation.Responses![$"{status}"] = Response(status, "application/problem+json", problem);
            }
        }
    }

    private static OpenApiPathItem Get(string summary, string mediaType, JsonSchemaType type) => new()
    {
        Operations = new()
        {
            [HttpMethod.Get] = new()
            {
                Summary = summary,
                Responses = new() { [$"{Status200OK}"] = Response(Status200OK, mediaType, Body(type)) },
            },
        },
    };

    private static OpenApiResponse Response(int status, string mediaType, OpenApiMediaType body) => new()
    {
        Description = ReasonPhrases.GetReasonPhrase(status),
        Content = new Dictionary<string, OpenApiMediaType> { [mediaType] = body },
    };

    private static OpenApiMediaType Body(JsonSchemaType type, string? description = null) =>
        new() { Schema = new OpenApiSchema { Type = type, Description = description } };
}
