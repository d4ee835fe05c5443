using System.Globalization;
using RestartCluster.Node.Http;
using RestartCluster.Node.Tests.Support;

namespace RestartCluster.Node.Tests.Processes;

/// <summary>A <c>restartsim node</c> with one thread, which keeps its ports over restarts.</summary>
internal sealed class NodeProcess : IDisposable
{
    private readonly int port = Scratch.FreePort();
    private readonly string[] options;
    private readonly HttpClient http;
    private readonly List<Child> lives = [];

    public NodeProcess(string[] options)
    {
        this.options = options;
        http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(Url) };
        Control = new HttpControl(Url) { LongestWait = Eventually.LongestWait };
        Start();
    }

    public string Address => $"127.0.0.1:{port}";

    public string Url { get; } = $"http://127.0.0.1:{Scratch.FreePort()}";

    public HttpControl Control { get; }

    public Child Process => lives[^1];

    public string Log => string.Join("\n(restarted)\n", lives.Select(life => life.Errors));

    public void Start() =>
        lives.Add(
            new Child(Child.Tool, ["node", "--port", $"{port}", "--http", new Uri(Url).Authority, "--threads", "1", .. options]));

    public async Task ReadyAsync()
    {
        await Eventually.Get(async () => Process.HasExited || await IsReadyAsync(), ready => ready);
        Assert.False(Process.HasExited, Log);
    }

    public Task<bool> IsReadyAsync() => HostedNode.IsReadyAsync(http);

    /// <summary>The events that it has simulated, from its metrics.</summary>
    public async Task<double> EventsAsync()
    {
        string[] lines = (await http.GetStringAsync("/metrics")).Split('\n');
        string line = lines.Single(line => line.StartsWith("restartsim_events_total", StringComparison.Ordinal));
        return double.Parse(line.Split(' ')[1], CultureInfo.InvariantCulture);
    }

    public void Dispose()
    {
        lives.ForEach(life => life.Dispose());
        http.Dispose();
        Control.Dispose();
    }
}
