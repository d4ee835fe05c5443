using System.Net;
using System.Text.RegularExpressions;
using k8s.Models;
using Npgsql;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Http;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Tests.Processes;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Kubernetes;

/// <summary>Real nodes, started as the manifests say. Each pod has a loopback address of its own, and keeps its ports.</summary>
[Collection(nameof(ClusterTest))]
[Trait("Category", "Slow")]
public sealed class PodTests : IDisposable
{
    private readonly string network = $"127.{Random.Shared.Next(1, 255)}.{Random.Shared.Next(1, 255)}";
    private readonly Scratch scratch = new();
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly List<(Pod Pod, Child Process)> nodes = [];

    [Theory]
    [MemberData(nameof(Manifests.Overlays), MemberType = typeof(Manifests))]
    public async Task The_pods_pass_their_probes_run_a_job_and_leave_on_SIGTERM(string overlay)
    {
        var database = await NewDatabaseAsync();
        scratch.Write("password", database.Password!);
        var manifests = await Manifests.RenderAsync(overlay, scratch);
        var set = manifests.Coordinators;

        // Kubernetes starts pods in any order. A worker on its own is alive, but not ready.
        var (worker, workerProcess) = Start(manifests, manifests.Workers.Spec.Template, "worker", $"{network}.100", database);
        await PassesAsync(worker, worker.Container.StartupProbe);
        Assert.Equal(HttpStatusCode.OK, await GetAsync(worker.Url(worker.Container.LivenessProbe)));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await GetAsync(worker.Url(worker.Container.ReadinessProbe)));

        for (int i = 0; i < set.Spec.Replicas; i++)
            Start(manifests, set.Spec.Template, $"{set.Name()}-{i}", $"{network}.1{i}", database);
        foreach (var (pod, _) in nodes)
        {
            foreach (var probe in new[] { pod.Container.StartupProbe, pod.Container.ReadinessProbe, pod.Container.LivenessProbe })
                await PassesAsync(pod, probe);
        }

        var url = new Uri($"http://{network}.10:{worker.Port("http")}");
        using var control =
            new HttpControl($"{url}", File.ReadAllText(scratch["token"])) { LongestWait = Eventually.LongestWait };
        Assert.Equal(HttpStatusCode.Unauthorized, await GetAsync(new(url, "/metrics")));
        await control.SubmitAsync("job", Tandem(), Token);
        var job = await Eventually.Get(() => control.StatusAsync("job", Token), job => job.State.IsOver());
        Assert.Equal(1, job.Progress!.Estimate / Math.Pow(3, -12), 0.25);

        await workerProcess.SignalAsync("TERM");
        Assert.Equal(0, await workerProcess.ExitAsync());
        await Eventually.Get(() => control.ClusterAsync(Token), cluster => cluster.Nodes.Length == set.Spec.Replicas);
    }

    public void Dispose()
    {
        foreach (var (pod, process) in nodes)
        {
            TestContext.Current.TestOutputHelper!.WriteLine($"--- {pod.Address}\n{process.Errors}");
            process.Dispose();
        }

        http.Dispose();
        scratch.Dispose();
    }

    private static async Task<NpgsqlConnectionStringBuilder> NewDatabaseAsync()
    {
        string? server = Environment.GetEnvironmentVariable("RESTARTSIM_TEST_POSTGRES");
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs many loopback addresses.");
        Assert.SkipWhen(server is null, "Needs PostgreSQL: eval \"$(.ci/steps/postgres up)\"");
        var database = new NpgsqlConnectionStringBuilder(server) { Database = $"test_{Names.Random()}" };
        await Database.Parse($"{server};Pooling=false").RunAsync($"create database {database.Database}");
        return database;
    }

    private (Pod Pod, Child Process) Start(
        Manifests manifests, V1PodTemplateSpec template, string name, string address, NpgsqlConnectionStringBuilder database)
    {
        var (set, pod) = (manifests.Coordinators, new Pod(manifests, template, name, address, scratch[name]));
        var environment = pod.Environment.ToDictionary(variable => variable.Key, variable => OnLoopback(variable.Value));
        if (environment.ContainsKey("RESTARTSIM_DATABASE"))
            environment["RESTARTSIM_DATABASE"] += $";Host={database.Host};Port={database.Port};Database={database.Database}";

        // A name that was not replaced must not be looked up.
        Assert.All(
            environment["RESTARTSIM_SEED_NODES"].Split(',', StringSplitOptions.TrimEntries),
            seed => Assert.True(HostPort.IsLoopback(HostPort.Parse("seed", seed).Host)));
        nodes.Add((pod, new(Child.Tool, pod.Arguments.Select(OnLoopback), [.. environment.Select(e => $"{e.Key}={e.Value}")])));
        return nodes[^1];

        string OnLoopback(string text) =>
            Regex.Replace(text.Replace("0.0.0.0", address), $@"{set.Name()}-(\d)\.{set.Spec.ServiceName}", $"{network}.1$1");
    }

    private Task<HttpStatusCode?> PassesAsync(Pod pod, V1Probe probe) => Eventually.Get(
        () =>
        {
            Assert.DoesNotContain(nodes, node => node.Process.HasExited);
            return GetAsync(pod.Url(probe));
        },
        status => status == HttpStatusCode.OK);

    private async Task<HttpStatusCode?> GetAsync(Uri url)
    {
        try
        {
            using var response = await http.GetAsync(url, Token);
            return response.StatusCode;
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }
}
