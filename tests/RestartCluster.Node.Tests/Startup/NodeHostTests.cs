using RestartCluster.Node.Startup;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Startup;

[Collection(nameof(HostedNode))]
public sealed class NodeHostTests(HostedNode other) : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_node_does_not_share_the_port_of_another()
    {
        var error = await Assert.ThrowsAsync<IOException>(() => RunAsync(other.Port, scratch["jobs.db"]));

        Assert.Contains($"cannot listen for other nodes at 127.0.0.1:{other.Port}", error.Message);
    }

    [Fact]
    public async Task A_file_that_is_no_database_ends_the_node_and_is_left_alone()
    {
        string file = scratch.Write("tandem.yaml", TandemText);

        var error = await Assert.ThrowsAsync<SettingException>(() => RunAsync(Scratch.FreePort(), file));

        Assert.Contains("not a database", error.Message);
        Assert.Equal(TandemText, await File.ReadAllTextAsync(file, Token));
    }

    private static Task RunAsync(int port, string database) => NodeHost
        .RunAsync(Settings($"port={port}", "http=127.0.0.1:0", $"database={database}", "log-level=warning"), null, Token)
        .WaitAsync(Eventually.LongestWait, Token);
}
