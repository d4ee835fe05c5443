using System.Diagnostics;
using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using RestartCluster.Formats.Experiments;
using RestartCluster.Node.Control;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Jobs;

namespace RestartCluster.Node.Http;

/// <summary>The control service of a cluster, through any of some nodes. It tries again while the cluster is in flux.</summary>
internal sealed class HttpControl : IControl, IDisposable
{
    private static readonly TimeSpan FirstContact = TimeSpan.FromSeconds(5);

    private readonly Uri[] urls;
    private readonly HttpClient client;
    private int current;
    private bool hasConnected;

    /// <param name="urls">With commas between them.</param>
    /// <param name="authorities">Trusted in place of the system's. With them, an address without a scheme means HTTPS.</param>
    public HttpControl(string urls, string? token = null, CertificateAuthorities? authorities = null)
    {
        string scheme = authorities is null ? Uri.UriSchemeHttp : Uri.UriSchemeHttps;
        this.urls = [.. urls.Split(',', StringSplitOptions.TrimEntries).Select(url => ParseUrl(url, scheme))];
        var handler = new SocketsHttpHandler { UseProxy = !this.urls.All(url => url.IsLoopback), AllowAutoRedirect = false };
        handler.SslOptions.RemoteCertificateValidationCallback = (_, certificate, chain, errors) =>
            WhyNotTrusted(authorities, certificate as X509Certificate2, chain, errors) is { } cause
                ? throw new UntrustedException(cause)
                : true;
        client = new HttpClient(handler) { Timeout = TimeSpan.FromSeconds(20) };
        if (token is not null)
            client.DefaultRequestHeaders.Authorization = new("Bearer", token);
    }

    /// <summary>How long to keep trying. The default outlasts a move of the coordinator.</summary>
    public TimeSpan LongestWait { get; init; } = TimeSpan.FromSeconds(60);

    public Task<JobStatus> SubmitAsync(string id, ExperimentSource source, CancellationToken token) =>
        ReadAsync<JobStatus>(SendAsync(HttpMethod.Put, Job(id), token, source.ToJson()));

    public Task<ImmutableArray<JobStatus>> ListAsync(CancellationToken token) =>
        ReadAsync<ImmutableArray<JobStatus>>(SendAsync(HttpMethod.Get, "api/jobs", token));

    public Task<JobStatus> StatusAsync(string id, CancellationToken token) =>
        ReadAsync<JobStatus>(SendAsync(HttpMethod.Get, Job(id), token));

    public Task<string> ResultAsync(string id, CancellationToken token) => SendAsync(HttpMethod.Get, $"{Job(id)}/result", token);

    public Task<ImmutableArray<Progress>> TraceAsync(string id, CancellationToken token) =>
        ReadAsync<ImmutableArray<Progress>>(SendAsync(HttpMethod.Get, $"{Job(id)}/trace", token));

    public async Task<ExperimentSource> SourceAsync(string id, CancellationToken token) =>
        ExperimentSource.FromJson(await SendAsync(HttpMethod.Get, $"{Job(id)}/source", token));

    public Task<JobStatus> ChangeAsync(string id, JobChange change, CancellationToken token) =>
        ReadAsync<JobStatus>(SendAsync(HttpMethod.Post, $"{Job(id)}/{Api.Word(change)}", token));

    public Task<ClusterStatus> ClusterAsync(CancellationToken token) =>
        ReadAsync<ClusterStatus>(SendAsync(HttpMethod.Get, "api/cluster", token));

    public Task RemoveAsync(string address, Removal removal, CancellationToken token) =>
        SendAsync(HttpMethod.Post, $"api/cluster/{Uri.EscapeDataString(address)}/{Api.Word(removal)}", token);

    public void Dispose() => client.Dispose();

    private static string Job(string id) => $"api/jobs/{JobId.Check(id)}";

    private static Uri ParseUrl(string text, string scheme)
    {
        string full = (text.Contains("://", StringComparison.Ordinal) ? text : $"{scheme}://{text}").TrimEnd('/') + "/";
        return Uri.TryCreate(full, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
            ? url
            : throw new ControlException(
                RefusalKind.BadInput, $"--url: expected the like of http://127.0.0.1:8080, not '{text}'");
    }

    private static string? WhyNotTrusted(
        CertificateAuthorities? authorities, X509Certificate2? certificate, X509Chain? chain, SslPolicyErrors errors) =>
        certificate is null ? "is missing"
        : errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch) ? "is for another name than the one in --url"
        : authorities is not null ? authorities.WhyNotTrusted(certificate, chain?.ChainPolicy.ExtraStore ?? [], asServer: true)
        : errors == SslPolicyErrors.None ? null
        : "is out of date or from an authority that this system does not trust; name a private one with --ca-file";

    private static string Describe(Exception exception, Uri url) => exception switch
    {
        { InnerException: UntrustedException untrusted } => $"the certificate of {url.Authority} {untrusted.Message}",
        HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } =>
            $"no HTTPS connection to {url.Authority}, which may serve plain HTTP: {exception.GetBaseException().Message}",
        HttpRequestException { InnerException: IOException } when url.Scheme == Uri.UriSchemeHttp =>
            $"no node answers at {url.Authority}: it closed the connection, as one that serves HTTPS would",
        _ => $"no node answers at {url.Authority}: {exception.Message}",
    };

    private static async Task<T> ReadAsync<T>(Task<string> body)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(await body, ControlJson.Options)!;
        }
        catch (JsonException)
        {
            throw new ControlException(RefusalKind.Failed, "the answer is not that of a restartsim node");
        }
    }

    private async Task<string> SendAsync(HttpMethod method, string path, CancellationToken token, string? json = null)
    {
        for (var waited = Stopwatch.StartNew(); ; current = (current + 1) % urls.Length)
        {
            try
            {
                return await SendOnceAsync(method, new Uri(urls[current], path), json, token);
            }
            catch (ControlException refusal) when (refusal.Kind == RefusalKind.Unavailable
                && waited.Elapsed < LongestWait && (hasConnected || waited.Elapsed < FirstContact))
            {
                await Task.Delay(TimeSpan.FromMilliseconds(250), token);
            }
        }
    }

    private async Task<string> SendOnceAsync(HttpMethod method, Uri url, string? json, CancellationToken token)
    {
        using var request = new HttpRequestMessage(method, url);
        if (json is not null)
        {
            request.Content = new StringContent(json, Encoding.UTF8, "application/json");
            request.Headers.ExpectContinue = true;
        }

        try
        {
            using var response = await client.SendAsync(request, token);
            hasConnected = true;
            string body = await response.Content.ReadAsStringAsync(token);
            if (response.IsSuccessStatusCode)
                return body;
            string? cause = response.Content.Headers.ContentType?.MediaType == "application/problem+json"
                ? (string?)JsonNode.Parse(body)?["detail"]
                : null;
            throw new ControlException(
                Problems.Kind((int)response.StatusCode),
                cause ?? $"{url.Authority} answered {(int)response.StatusCode} {response.ReasonPhrase}");
        }
        catch (Exception exception)
            when (exception is HttpRequestException or TaskCanceledException && !token.IsCancellationRequested)
        {
            throw new ControlException(RefusalKind.Unavailable, Describe(exception, url));
        }
    }

    private sealed class UntrustedException(string cause) : AuthenticationException(cause);
}
