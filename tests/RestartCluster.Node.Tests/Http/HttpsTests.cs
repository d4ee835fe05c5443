using System.CommandLine;
using RestartCluster.Cli.Startup;
using RestartCluster.Node.Control;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Http;
using RestartCluster.Node.Tests.Hosting;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Http;

public sealed class HttpsTests(SecuredNode node) : IClassFixture<SecuredNode>, IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_dashboard_is_served_with_the_chain() =>
        Assert.Contains("<html", await node.Http.GetStringAsync("/", Token));

    [Fact]
    public async Task A_command_with_the_authority_gets_the_node_s_own_answer()
    {
        using var said = new StringWriter();

        await Tool.RunAsync(["job", "list", "--url", $"localhost:{node.Port}", "--ca-file", node.CaFile], new(said, said), Token);

        Assert.Contains("this node needs its token", $"{said}");
    }

    [Fact]
    public void Every_command_that_takes_a_url_takes_an_authority()
    {
        var commands = Within(Tool.Build(new(TextWriter.Null, TextWriter.Null))).Where(command => Has(command, "--url")).ToList();

        Assert.NotEmpty(commands);
        Assert.All(commands, command => Assert.True(Has(command, "--ca-file")));

        static IEnumerable<Command> Within(Command command) => command.Subcommands.SelectMany(Within).Append(command);
        static bool Has(Command command, string name) => command.Options.Any(option => option.Name == name);
    }

    [Theory]
    [InlineData("https://localhost", "ours", "joining the cluster")]
    [InlineData("https://localhost", null, "does not trust; name a private one with --ca-file")]
    [InlineData("https://localhost", "another", "does not lead to an authority")]
    [InlineData("https://127.0.0.1", "ours", "is for another name")]
    [InlineData("http://localhost", null, "as one that serves HTTPS would")]
    public async Task The_client_says_why_it_gets_no_further(string url, string? authority, string cause)
    {
        string file = authority == "ours" ? node.CaFile : scratch.Write("ca.crt", TestCertificate.Authority("another").Pem);
        var authorities = authority is null ? null : new CertificateAuthorities("ca-file", file);
        using var control =
            new HttpControl($"{url}:{node.Port}", SecuredNode.Secret, authorities) { LongestWait = TimeSpan.Zero };

        var refusal = await Assert.ThrowsAsync<ControlException>(() => control.ListAsync(Token));

        Assert.Contains(cause, refusal.Message);
        Assert.DoesNotContain("plain HTTP", refusal.Message);
    }
}
