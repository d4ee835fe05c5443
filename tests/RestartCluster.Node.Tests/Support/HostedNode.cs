using Microsoft.Data.Sqlite;
using RestartCluster.Node.Http;
using RestartCluster.Node.Startup;

namespace RestartCluster.Node.Tests.Support;

/// <summary>A one-node cluster in the test's own process, shared by the tests of its collection.</summary>
public sealed class HostedNode : IAsyncLifetime
{
    private readonly Scratch scratch = new();
    private readonly CancellationTokenSource stop = new();
    private Task running = Task.CompletedTask;

    public HostedNode()
    {
        Control = new HttpControl(Url.ToString()) { LongestWait = Eventually.LongestWait };
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Url };
    }

    public Uri Url { get; } = new($"http://127.0.0.1:{Scratch.FreePort()}");

    public int Port { get; } = Scratch.FreePort();

    public HttpClient Http { get; }

    internal HttpControl Control { get; }

    public async ValueTask InitializeAsync()
    {
        var settings = Samples.Settings(
            $"port={Port}", $"http={Url.Authority}", $"database={scratch["jobs.db"]}", "threads=1",
            "log-level=warning", "most-request-megabytes=1");
        running = Task.Run(() => NodeHost.RunAsync(settings, null, stop.Token));
        await Eventually.Get(async () => running.IsCompleted || await IsReadyAsync(Http), ready => ready);
    }

    public static async Task<bool> IsReadyAsync(HttpClient http)
    {
        try
        {
            using var response = await http.GetAsync("/health/ready");
            return response.IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running;
        SqliteConnection.ClearAllPools();
        foreach (var owned in new IDisposable[] { Http, Control, stop, scratch })
            owned.Dispose();
    }
}

[CollectionDefinition(nameof(HostedNode))]
public sealed class OnHostedNode : ICollectionFixture<HostedNode>;
