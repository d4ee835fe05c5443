using RestartCluster.Formats.Experiments;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Control;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Processes;

/// <summary>Real nodes, and a job of a few seconds whose result must be that of <c>restartsim run</c>.</summary>
[Collection(nameof(ClusterTest))]
[Trait("Category", "Slow")]
public abstract class ClusterTest : IDisposable
{
    private const string Precision = "0.2%";

    private static string? reference;

    private readonly List<NodeProcess> nodes = [];

    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        foreach (var node in nodes)
        {
            TestContext.Current.TestOutputHelper!.WriteLine($"--- {node.Address}\n{node.Log}");
            node.Dispose();
        }

        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected NodeProcess Start(params string[] options)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "These tests send POSIX signals.");
        nodes.Add(new NodeProcess(options));
        return nodes[^1];
    }

    private protected async Task<string> ReferenceAsync() =>
        reference ??= await Child.OutputAsync(
            Child.Tool, "run", Scratch.Write("job.yaml", TandemText), "--precision", Precision, "--json");

    private protected static Task SubmitAsync(NodeProcess at, string id) => at.Control.SubmitAsync(id, Tandem(Precision), Token);

    /// <summary>Returns while the job runs, with progress in the journal and most of the work ahead.</summary>
    private protected async Task<JobStatus> UnderWayAsync(IControl control, string id)
    {
        long events = ResultJson.Read(await ReferenceAsync()).Result.Events;
        await control.SubmitAsync(id, Tandem(Precision), Token);
        await Eventually.Get(() => control.StatusAsync(id, Token), job => job.Progress?.Precision is not null);

        // A pause stores the progress, so the fault that follows has a checkpoint to go back to.
        var saved = await control.ChangeAsync(id, JobChange.Pause, Token);
        await control.ChangeAsync(id, JobChange.Resume, Token);
        var running = await Eventually.Get(() => control.StatusAsync(id, Token), job => job.Progress != saved.Progress);
        Assert.InRange(running.Progress!.Events, saved.Progress!.Events, 0.8 * events);
        return saved;
    }

    private protected async Task AssertSameDigitsAsync(NodeProcess at, string id)
    {
        await Eventually.Get(() => at.Control.StatusAsync(id, Token), job => job.State.IsOver());
        Assert.Equal(Digits(await ReferenceAsync()), Digits(await at.Control.ResultAsync(id, Token)));
    }

    private protected static Task MembersAsync(NodeProcess at, int count) => Eventually.Get(
        () => at.Control.ClusterAsync(Token),
        cluster => cluster.Nodes.Length == count && cluster.Nodes.All(node =>
            node.Status == "up" && node.Threads >= (node.Roles.Contains(NodeSettings.Worker) ? 1 : 0)));

    /// <summary>An experiment that takes several frames, whose pilots' units carry saved states.</summary>
    private protected static ExperimentSource Large() =>
        Tandem() with { Files = ExperimentSource.Of($"{TandemText}# {new string('x', 500_000)}").Files };
}

/// <summary>Each of these tests keeps two cores busy, so they run alone.</summary>
[CollectionDefinition(nameof(ClusterTest), DisableParallelization = true)]
public sealed class OneAtATime;
