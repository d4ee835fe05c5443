using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using RestartCluster.Actors;
using RestartCluster.Node.Control;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Http;

namespace RestartCluster.Studies.Scaling;

/// <summary>A coordinator and its workers as processes on loopback, with a database that goes when they do.</summary>
/// <param name="models">What each node gets as <c>--models</c>.</param>
internal sealed class LocalCluster(int threads, string[] models) : IScalableCluster
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("restartsim-scale-");
    private readonly string secret = RandomNumberGenerator.GetHexString(32);
    private readonly List<(Process Process, Task<string> Log)> nodes = [];
    private readonly HashSet<int> ports = [];
    private HttpControl? control;
    private int seedPort;

    public IControl Control => control ?? throw new InvalidOperationException("The cluster has no size yet.");

    /// <summary>It only grows.</summary>
    public Task ResizeAsync(int workers, CancellationToken token)
    {
        if (control is null)
        {
            (seedPort, int http) = (FreePort(), FreePort());
            control = new HttpControl($"127.0.0.1:{http}", secret);
            Start(seedPort, http, "--roles", NodeSettings.Coordinator, "--database", Path.Combine(folder.FullName, "jobs.db"));
        }

        while (nodes.Count <= workers)
            Start(FreePort(), 0, "--roles", NodeSettings.Worker, "--threads", $"{threads}");
        return Task.CompletedTask;
    }

    public void Check()
    {
        foreach (var (process, log) in nodes.Where(node => node.Process.HasExited))
            throw new RunFailedException($"a node exited with status {process.ExitCode}: {log.Result.Trim().Split('\n')[^1]}");
    }

    // The whole cluster goes, so no node has anything to hand over.
    public async ValueTask DisposeAsync()
    {
        nodes.ForEach(node => node.Process.Kill());
        foreach (var (process, _) in nodes)
        {
            await process.WaitForExitAsync();
            process.Dispose();
        }

        control?.Dispose();
        folder.Delete(recursive: true);
    }

    private void Start(int port, int http, params string[] options)
    {
        string tool = Environment.ProcessPath!;
        string[] assembly = Path.GetFileNameWithoutExtension(tool) == "dotnet" ? [Environment.GetCommandLineArgs()[0]] : [];
        var start = new ProcessStartInfo(
            tool,
            [
                .. assembly, "node", "--port", $"{port}", "--http", $"127.0.0.1:{http}", "--seed-nodes", $"127.0.0.1:{seedPort}",
                "--log-level", "warning", .. options,
            ]);
        start.RedirectStandardError = true;

        // The user's settings are meant for another cluster.
        foreach (string name in NodeSetting.All.Select(setting => setting.Name).Append("config").Except(["models"]))
            start.Environment.Remove(NodeSetting.Variable(name));
        start.Environment[NodeSetting.Variable("token")] = secret;
        if (models.Length > 0)
            start.Environment[NodeSetting.Variable("models")] = string.Join(Path.PathSeparator, models);
        var process = Process.Start(start)!;
        nodes.Add((process, process.StandardError.ReadToEndAsync()));
    }

    private int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        int port = ((IPEndPoint)listener.LocalEndpoint).Port;
        return ports.Add(port) ? port : FreePort();
    }
}
