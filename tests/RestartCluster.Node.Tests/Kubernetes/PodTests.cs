using System.Net;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Control;
using RestartCluster.Node.Http;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Tests.Processes;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Kubernetes;

/// <summary>Real nodes, started and updated as the manifests say.</summary>
public sealed class PodTests : ClusterTest
{
    [Theory]
    [MemberData(nameof(Manifests.Overlays), MemberType = typeof(Manifests))]
    public async Task The_pods_pass_their_probes_run_a_job_take_a_new_image_and_leave_on_SIGTERM(string overlay)
    {
        using var pods = await Pods.OfAsync(overlay, Scratch);

        // Only several coordinators make two builds run side by side.
        bool isUpgraded = pods.Coordinators > 1;
        var worker = await StartAsync(pods, isUpgraded ? OtherBuild.OfTool(Scratch["old"]) : Child.Tool);
        using var control = pods.Connect();

        Assert.Equal(HttpStatusCode.Unauthorized, await pods.GetAsync(new(pods.Url, "/metrics")));
        await control.SubmitAsync("job", Tandem(), Token);
        Assert.Equal(1, (await EndAsync(control, "job")).Progress!.Estimate / Math.Pow(3, -12), 0.25);

        if (isUpgraded)
            await UpgradeAsync(pods, control);
        else
            await Pods.StopAsync(worker);
        int members = pods.Coordinators + (isUpgraded ? 1 : 0);
        await Eventually.Get(() => control.ClusterAsync(Token), cluster => cluster.Nodes.Length == members);
    }

    [Theory]
    [InlineData("local")]
    [InlineData("production")]
    public async Task The_first_release_is_upgraded_and_rolled_back(string overlay)
    {
        string? release = Environment.GetEnvironmentVariable("RESTARTSIM_TEST_RELEASE");
        Assert.SkipWhen(release is null, "Needs the path of release 3674909's restartsim in RESTARTSIM_TEST_RELEASE.");
        using var pods = await Pods.OfAsync(overlay, Scratch);
        await StartAsync(pods, release);
        using var control = pods.Connect();
        await UpgradeAsync(pods, control);

        await UnderWayAsync(control, "rolled-back");
        await pods.RollOutAsync(release, () => Task.CompletedTask);

        Assert.True((await EndAsync(control, "rolled-back")).Progress!.Converged);
        Assert.Matches("Job rolled-back runs from replication 0(?!(.|\n)*rolled-back runs)", pods.Log);
        Assert.Equal(Digits(await ReferenceAsync()), Digits(await control.ResultAsync("running", Token)));
    }

    private static async Task<RunningPod> StartAsync(Pods pods, string tool)
    {
        // Kubernetes starts pods in any order. A worker on its own is alive, but not ready.
        var worker = pods.StartWorker(tool);
        var container = worker.Pod.Container;
        await pods.PassesAsync(worker, container.StartupProbe);
        Assert.Equal(HttpStatusCode.OK, await pods.GetAsync(worker.Pod.Url(container.LivenessProbe)));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await pods.GetAsync(worker.Pod.Url(container.ReadinessProbe)));

        RunningPod[] all = [.. Enumerable.Range(0, pods.Coordinators).Select(i => pods.StartCoordinator(i, tool)), worker];
        foreach (var one in all)
        {
            container = one.Pod.Container;
            foreach (var probe in new[] { container.StartupProbe, container.ReadinessProbe, container.LivenessProbe })
                await pods.PassesAsync(one, probe);
        }

        return worker;
    }

    private static Task<JobStatus> EndAsync(HttpControl control, string id) =>
        Eventually.Get(() => control.StatusAsync(id, Token), job => job.State.IsOver());

    private async Task UpgradeAsync(Pods pods, HttpControl control)
    {
        await control.SubmitAsync("paused", Endless, Token);
        await Eventually.Get(() => control.StatusAsync("paused", Token), job => job.Progress?.Precision is not null);
        await control.ChangeAsync("paused", JobChange.Pause, Token);

        await pods.RollOutAsync(Child.Tool, () => UnderWayAsync(control, "running"));

        await EndAsync(control, "running");
        Assert.Equal(Digits(await ReferenceAsync()), Digits(await control.ResultAsync("running", Token)));
        Assert.Contains("Job running starts again", pods.Log);

        var paused = await control.ChangeAsync("paused", JobChange.Resume, Token);
        await Eventually.Get(() => control.StatusAsync("paused", Token), job => job.Progress != paused.Progress);
        await control.ChangeAsync("paused", JobChange.Cancel, Token);
        Assert.Matches("Job paused runs from replication [1-9]", pods.Log);
        Assert.Contains(
            ResultJson.Read(await control.ResultAsync("paused", Token)).Result.Notes, note => note.Contains("begun by version"));
    }
}
