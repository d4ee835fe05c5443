using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using RestartCluster.Actors;
using RestartCluster.Node.Control;

namespace RestartCluster.Studies.Scaling;

/// <summary>The workers of a Kubernetes Deployment.</summary>
/// <param name="kubectl">The program, and the options that every call needs.</param>
internal sealed class KubernetesCluster(string[] kubectl, string deployment, IControl control, Action<string> reportError)
    : IScalableCluster
{
    private int? replicasBefore;

    public IControl Control => control;

    /// <summary>For each call. In a pod, kubectl's own <c>--request-timeout</c> makes it ignore the service account.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    public async Task ResizeAsync(int workers, CancellationToken token)
    {
        if (replicasBefore is null)
        {
            // A wrong address or token, or somebody's job, is found before anything changes.
            await ClusterJobRunner.RequireIdleAsync(control, token);
            string replicas = await RunAsync("get", "--output=jsonpath={.spec.replicas}", token);
            replicasBefore = int.TryParse(replicas, CultureInfo.InvariantCulture, out int count)
                ? count
                : throw new RunFailedException($"kubectl gave '{replicas}' as the replicas of {deployment}");
        }

        await RunAsync("scale", $"--replicas={workers}", token);
    }

    /// <summary>Kubernetes replaces a pod that dies.</summary>
    public void Check()
    {
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            if (replicasBefore is { } replicas)
                await RunAsync("scale", $"--replicas={replicas}", CancellationToken.None);
        }
        catch (RunFailedException error)
        {
            reportError($"could not set {deployment} back to {replicasBefore} replicas: {error.Message}");
        }
    }

    private async Task<string> RunAsync(string verb, string option, CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        string[] arguments = [verb, $"deployment/{deployment}", option, .. kubectl[1..]];
        var start = new ProcessStartInfo(kubectl[0], arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        try
        {
            using var process = Process.Start(start)!;

            // It runs to its end even after Ctrl-C, or it might undo the call that restores the replicas.
            var reading = Task.WhenAll(
                process.StandardOutput.ReadToEndAsync(CancellationToken.None),
                process.StandardError.ReadToEndAsync(CancellationToken.None));
            var ended = Task.WhenAll(reading, process.WaitForExitAsync(CancellationToken.None));
            if (await Task.WhenAny(ended, Task.Delay(Timeout, CancellationToken.None)) != ended)
            {
                process.Kill(entireProcessTree: true);
                throw new RunFailedException($"kubectl {verb} gave no answer within {Timeout.TotalSeconds} s");
            }

            string[] said = await reading;
            token.ThrowIfCancellationRequested();
            return process.ExitCode == 0
                ? said[0].Trim()
                : throw new RunFailedException($"kubectl {verb} failed: {said[1].Trim().Split('\n')[^1]}");
        }
        catch (Win32Exception)
        {
            throw new RunFailedException($"cannot start '{kubectl[0]}'; install kubectl, or name it with --kubectl");
        }
    }
}
