using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using RestartCluster.Node.Control;
using RestartCluster.Node.Dashboard;
using RestartCluster.Node.Hosting;

namespace RestartCluster.Node.Http;

/// <summary>A node's HTTP service. It lasts as long as the process, also while the node is in no cluster.</summary>
internal static class WebServer
{
    public static WebApplication Create(NodeContext node, IControl control, Func<string?> whyNotReady)
    {
        // An empty builder reads no appsettings.json and no ASPNETCORE_URLS, which could open another address.
        var builder = WebApplication.CreateEmptyBuilder(new());
        var settings = node.Settings;
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Parse(settings.Http.Host), settings.Http.Port, listener =>
            {
                if (settings.Https is { } own)
                {
                    listener.UseHttps(new HttpsConnectionAdapterOptions
                    {
                        ServerCertificate = own.Certificate,
                        ServerCertificateChain = own.Intermediates,
                    });
                }
            });
            kestrel.Limits.MaxRequestBodySize = settings.MostRequestBytes;
            kestrel.AddServerHeader = false;
        });
        builder.Services.AddQuietLifetime(node.Loggers).AddRoutingCore();
        builder.Services.ConfigureHttpJsonOptions(json => ControlJson.Configure(json.SerializerOptions));
        builder.Services.AddOpenApi(ApiDocument.Configure);
        builder.Services.AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(NodeMetrics.Name)
            .AddView(instrument => node.Metrics.Owns(instrument) ? null : MetricStreamConfiguration.Drop)
            .AddPrometheusExporter());

        var app = builder.Build();
        app.Use(new Problems(node.Log).CatchAsync);
        app.UseRouting();
        app.Use(new RequestAuthorizer(settings.Token).CheckAsync);
        app.MapControl(control);
        app.MapDashboard(control);
        app.MapHealth(whyNotReady);
        app.MapOpenApi(ApiDocument.Route);
        app.MapPrometheusScrapingEndpoint(ApiDocument.MetricsRoute);
        return app;
    }
}
