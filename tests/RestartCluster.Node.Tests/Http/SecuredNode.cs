using System.Security.Cryptography.X509Certificates;
using RestartCluster.Node.Startup;
using RestartCluster.Node.Tests.Hosting;
using RestartCluster.Node.Tests.Support;

namespace RestartCluster.Node.Tests.Http;

/// <summary>A worker with a token and HTTPS under an intermediate. It finds no cluster, and so is never ready.</summary>
public sealed class SecuredNode : IAsyncLifetime
{
    public const string Secret = "0123456789abcdef";

    private readonly Scratch scratch = new();
    private readonly CancellationTokenSource stop = new();
    private readonly TestCertificate root = TestCertificate.Authority("root");
    private Task running = Task.CompletedTask;

    public SecuredNode()
    {
        // .NET's own check, which has only the root and so needs the node to send its chain.
        var handler = new SocketsHttpHandler { UseProxy = false };
        handler.SslOptions.CertificateChainPolicy = new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { root.Certificate },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        Http = new HttpClient(handler) { BaseAddress = new($"https://localhost:{Port}") };
    }

    public int Port { get; } = Scratch.FreePort();

    /// <summary>It sends no token.</summary>
    public HttpClient Http { get; }

    public string CaFile => scratch["ca.crt"];

    public async ValueTask InitializeAsync()
    {
        new TestCertificate("node", TestCertificate.Authority("intermediate", root)).Save(scratch.Folder, root);
        var settings = Samples.Settings(
            $"port={Scratch.FreePort()}", $"http=127.0.0.1:{Port}", $"https={scratch.Folder}", $"token={Secret}",
            "roles=worker", "threads=1", $"seed-nodes=127.0.0.1:{Scratch.FreePort()}", "log-level=warning");
        running = Task.Run(() => NodeHost.RunAsync(settings, null, stop.Token));
        await Eventually.Get(async () => running.IsCompleted || await ListensAsync(), listens => listens);
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running;
        foreach (var owned in new IDisposable[] { Http, stop, scratch })
            owned.Dispose();
    }

    private async Task<bool> ListensAsync()
    {
        try
        {
            return await Http.GetStringAsync("/health/live") != "";
        }
        catch (HttpRequestException error) when (error.HttpRequestError == HttpRequestError.ConnectionError)
        {
            return false;
        }
    }
}
