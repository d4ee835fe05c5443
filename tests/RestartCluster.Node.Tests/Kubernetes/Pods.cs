using System.Net;
using System.Text.RegularExpressions;
using k8s.Models;
using Npgsql;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Http;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Kubernetes;

/// <summary>
/// Plays Kubernetes for an overlay: runs its pods as processes, and updates them as its controllers do. Each pod has a
/// loopback address of its own, and keeps its ports.
/// </summary>
internal sealed class Pods(Manifests manifests, NpgsqlConnectionStringBuilder database, Scratch scratch) : IDisposable
{
    private readonly string network = $"127.{Random.Shared.Next(1, 255)}.{Random.Shared.Next(1, 255)}";
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly List<RunningPod> started = [];
    private int workers;

    public int Coordinators => Set.Spec.Replicas!.Value;

    /// <summary>Of all pods, past and present.</summary>
    public string Log => string.Join('\n', Started.Select(one => $"--- {one.Pod.Address}, {one.Tool}\n{one.Process.Errors}"));

    /// <summary>Of the first coordinator.</summary>
    public Uri Url => new($"http://{network}.10:{Started[0].Pod.Port("http")}");

    private V1StatefulSet Set => manifests.Coordinators;

    private RunningPod[] Started
    {
        get
        {
            lock (started)
                return [.. started];
        }
    }

    public static async Task<Pods> OfAsync(string overlay, Scratch scratch)
    {
        string? server = Environment.GetEnvironmentVariable("RESTARTSIM_TEST_POSTGRES");
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs many loopback addresses.");
        Assert.SkipWhen(server is null, "Needs PostgreSQL: eval \"$(.ci/steps/postgres up)\"");
        var database = new NpgsqlConnectionStringBuilder(server) { Database = $"test_{Names.Random()}" };
        await Database.Parse($"{server};Pooling=false").RunAsync($"create database {database.Database}");
        scratch.Write("password", database.Password!);
        return new(await Manifests.RenderAsync(overlay, scratch), database, scratch);
    }

    public HttpControl Connect() => new($"{Url}", File.ReadAllText(scratch["token"])) { LongestWait = Eventually.LongestWait };

    public RunningPod StartCoordinator(int ordinal, string tool) =>
        Start(new(manifests, Set.Spec.Template, $"{Set.Name()}-{ordinal}", $"{network}.1{ordinal}", scratch[$"{ordinal}"]), tool);

    public RunningPod StartWorker(string tool)
    {
        string name = $"worker-{++workers}";
        return Start(new(manifests, manifests.Workers.Spec.Template, name, $"{network}.{100 + workers}", scratch[name]), tool);
    }

    /// <summary>
    /// What follows a new image. The Deployment stops its old pod once the new one is ready. Meanwhile the StatefulSet replaces
    /// its pods from the last to the first, each once the one before is ready; it does not wait for <c>minReadySeconds</c> here.
    /// </summary>
    /// <param name="beforeLast">Runs while one coordinator of the old image is left.</param>
    public Task RollOutAsync(string tool, Func<Task> beforeLast)
    {
        var old = Started.Where(one => !one.Process.HasExited).ToDictionary(one => one.Pod.Address);
        return Task.WhenAll(UpdateWorkerAsync(), UpdateCoordinatorsAsync());

        async Task UpdateWorkerAsync()
        {
            var worker = old[$"{network}.{100 + workers}"];
            await UntilReadyAsync(StartWorker(tool));
            await StopAsync(worker);
        }

        async Task UpdateCoordinatorsAsync()
        {
            for (int ordinal = Coordinators - 1; ordinal >= 0; ordinal--)
            {
                if (ordinal == 0)
                    await beforeLast();
                await StopAsync(old[$"{network}.1{ordinal}"]);
                await UntilReadyAsync(StartCoordinator(ordinal, tool));
            }
        }
    }

    public static async Task StopAsync(RunningPod one)
    {
        await one.Process.SignalAsync("TERM");
        Assert.Equal(0, await one.Process.ExitAsync(TimeSpan.FromSeconds(one.Pod.Spec.TerminationGracePeriodSeconds!.Value)));
    }

    public Task PassesAsync(RunningPod one, V1Probe probe) => Eventually.Get(
        () =>
        {
            Assert.False(one.Process.HasExited, one.Process.Errors);
            return GetAsync(one.Pod.Url(probe));
        },
        status => status == HttpStatusCode.OK);

    public async Task<HttpStatusCode?> GetAsync(Uri url)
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

    public void Dispose()
    {
        TestContext.Current.TestOutputHelper!.WriteLine(Log);
        started.ForEach(one => one.Process.Dispose());
        http.Dispose();
    }

    // A container that exits is started again.
    private Task<HttpStatusCode?> UntilReadyAsync(RunningPod one) => Eventually.Get(
        () =>
        {
            one = one.Process.HasExited ? Start(one.Pod, one.Tool) : one;
            return GetAsync(one.Pod.Url(one.Pod.Container.ReadinessProbe));
        },
        status => status == HttpStatusCode.OK);

    private RunningPod Start(Pod pod, string tool)
    {
        var environment = pod.Environment.ToDictionary(variable => variable.Key, variable => OnLoopback(variable.Value));
        if (environment.ContainsKey("RESTARTSIM_DATABASE"))
            environment["RESTARTSIM_DATABASE"] += $";Host={database.Host};Port={database.Port};Database={database.Database}";

        // A name that was not replaced must not be looked up.
        Assert.All(
            environment["RESTARTSIM_SEED_NODES"].Split(',', StringSplitOptions.TrimEntries),
            seed => Assert.True(HostPort.IsLoopback(HostPort.Parse("seed", seed).Host)));
        var one = new RunningPod(
            pod, tool, new(tool, pod.Arguments.Select(OnLoopback), [.. environment.Select(e => $"{e.Key}={e.Value}")]));
        lock (started)
            started.Add(one);
        return one;

        string OnLoopback(string text) =>
            Regex.Replace(text.Replace("0.0.0.0", pod.Address), $@"{Set.Name()}-(\d)\.{Set.Spec.ServiceName}", $"{network}.1$1");
    }
}

/// <param name="Tool">Stands for the image.</param>
internal sealed record RunningPod(Pod Pod, string Tool, Child Process);
