using System.Globalization;
using RestartCluster.Cli.Startup;
using RestartCluster.Formats.Results;
using RestartCluster.Node.Jobs;
using RestartCluster.Node.Tests.Processes;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Scaling;

public sealed class ScaleCommandTests : ClusterTest
{
    // Stands in for kubectl. The test plays the Deployment's controller, and reads the replicas from a file.
    private const string Kubectl = """
        #!/bin/sh
        cd "$(dirname "$0")"
        echo "$*" >>calls
        [ "$2" = deployment/workers ] || { echo "Error from server (NotFound): $2" >&2; exit 1; }
        case $1 in
          get) cat replicas ;;
          scale) echo "${3#--replicas=}" >next && mv next replicas ;;
        esac
        """;

    private string Experiment => Scratch.Write("job.yaml", TandemText);

    private int Replicas => int.Parse(File.ReadAllText(Scratch["replicas"]), CultureInfo.InvariantCulture);

    [Fact]
    public async Task Local_processes_give_the_digits_of_run_in_a_table_CSV_plot_and_report()
    {
        string text = await Child.OutputAsync(
            Child.Tool, "scale", Experiment, "--workers", "2,1", "--precision", "2%", "--csv", Scratch["s.csv"],
            "--plot", Scratch["s.svg"], "--report", Scratch["s.html"]);
        var run = ResultJson.Read(await Child.OutputAsync(Child.Tool, "run", Experiment, "--precision", "2%", "--json")).Result;

        string[][] rows = [.. File.ReadLines(Scratch["s.csv"]).Skip(1).Select(line => line.Split(','))];
        Assert.Equal(["strong 1 1", "strong 2 2", "weak 1 1", "weak 2 2"], rows.Select(row => string.Join(' ', row[..3])));
        Assert.All(rows[..3], row => Assert.Equal(($"{run.Estimate.Value}", $"{run.Events}"), (row[4], row[6])));
        Assert.True(long.Parse(rows[3][6], CultureInfo.InvariantCulture) > run.Events);
        Assert.Contains("Gustafson's law fits a serial fraction", text);
        Assert.Contains("Every size gave the same digits", text);
        Assert.Contains(">ideal<", File.ReadAllText(Scratch["s.svg"]));
        Assert.Contains("--precision 2% --workers 2,1", File.ReadAllText(Scratch["s.html"]));
    }

    [Fact]
    public async Task A_Deployment_is_scaled_through_kubectl_and_set_back_also_after_an_interrupt()
    {
        var coordinator = Start("--roles", "coordinator", "--database", Scratch["jobs.db"]);
        await Child.OutputAsync("chmod", "+x", Scratch.Write("kubectl", Kubectl));
        Scratch.Write("replicas", "0");
        await coordinator.ReadyAsync();
        var workers = new Stack<NodeProcess>();

        using var misnamed = Scale("--deployment", "other");
        Assert.Equal(1, await misnamed.ExitAsync());
        Assert.Contains("kubectl get failed: Error from server (NotFound)", misnamed.Errors);
        File.Delete(Scratch["calls"]);

        using var whole = Scale("--deployment", "workers", "--namespace", "lab", "--mode", "strong");
        await ControlAsync(() => Task.FromResult(whole.HasExited));
        Assert.True(await whole.ExitAsync() == 0, whole.Errors);
        Assert.Matches(@"strong +1 +1 .*\nstrong +2 +2 (.|\n)*same digits", whole.Output);
        string[] asked = ["--output=jsonpath={.spec.replicas}", "--replicas=1", "--replicas=2", "--replicas=0"];
        Assert.Equal(
            asked.Select(option => $"{option} --namespace=lab"),
            File.ReadLines(Scratch["calls"]).Select(call => call.Split(' ', 3)[2]));

        // This one starts from too many workers, and must wait for one to leave.
        Scratch.Write("replicas", "2");
        using var endless = Scale("--deployment", "workers", "--precision", "1e-7");
        await ControlAsync(async () => endless.HasExited || (await JobsAsync()).Any(job => job.State == JobState.Running));
        Assert.Equal(2, (await coordinator.Control.ClusterAsync(Token)).Nodes.Length);
        await endless.SignalAsync("TERM");
        Assert.Equal((3, 2), (await endless.ExitAsync(), Replicas));
        await Eventually.Get(JobsAsync, jobs => jobs.All(job => job.State.IsOver()));

        await coordinator.Control.SubmitAsync("busy", Endless, Token);
        using var crowded = Scale("--deployment", "workers");
        Assert.Equal(1, await crowded.ExitAsync());
        Assert.Contains("job 'busy' is running", crowded.Errors);

        Task<ImmutableArray<JobStatus>> JobsAsync() => coordinator.Control.ListAsync(Token);

        Child Scale(params string[] options) =>
            new(Child.Tool, ["scale", Experiment, "--kubectl", Scratch["kubectl"], "--url", coordinator.Url, .. options]);

        // Zero replicas are left aside, so that the workers serve the next command too.
        Task ControlAsync(Func<Task<bool>> until) => Eventually.Get(
            async () =>
            {
                if (workers.Count < Replicas)
                    workers.Push(Start("--roles", "worker", "--seed-nodes", coordinator.Address));
                else if (Replicas is > 0 and var wanted && workers.Count > wanted)
                    await workers.Pop().Process.SignalAsync("TERM");
                return await until();
            },
            done => done);
    }

    [Theory]
    [InlineData("--workers 4", "--workers: it takes two sizes")]
    [InlineData("--workers 0,1", "--workers: workers must be from 1")]
    [InlineData("--workers 1,,2", "--workers: 'workers' has no value")]
    [InlineData("--mode waek", "did you mean 'weak'")]
    [InlineData("--csv job.yaml", "ends in .csv")]
    [InlineData("--plot nowhere/p.svg", "does not exist")]
    [InlineData("--namespace lab", "--namespace: it needs --deployment")]
    [InlineData("--deployment workers --threads 2", "--threads: a Deployment's workers")]
    public async Task Bad_options_are_refused_before_anything_starts(string options, string cause)
    {
        using var error = new StringWriter();

        Assert.Equal(2, await Tool.RunAsync(["scale", Experiment, .. options.Split(' ')], new(TextWriter.Null, error), Token));
        Assert.Contains(cause, error.ToString());
    }
}
