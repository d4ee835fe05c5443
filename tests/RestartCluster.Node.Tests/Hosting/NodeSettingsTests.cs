using RestartCluster.Node.Hosting;
using RestartCluster.Node.Storage;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Hosting;

/// <summary>Only settings are read here; nothing listens or connects.</summary>
public sealed class NodeSettingsTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void By_default_everything_is_on_loopback_and_the_journal_is_a_file()
    {
        var settings = Settings();

        Assert.Equal(("127.0.0.1", "127.0.0.1", false), (settings.Bind, settings.Http.Host, settings.Database!.IsPostgres));
    }

    [Fact]
    public void An_option_overrides_the_environment_which_overrides_the_file()
    {
        string file = scratch.Write("node.conf", "restartsim { port = 1, threads = 1, seed-nodes = [\"localhost:7\", \"b:8\"] }");

        var settings =
            new NodeSettings(new(Lookup($"config={file}", "port=3"), Lookup("RESTARTSIM_PORT=2", "RESTARTSIM_THREADS=2")));

        Assert.Equal((3, 2, "127.0.0.1:7 b:8"), (settings.Self.Port, settings.Threads, string.Join(' ', settings.SeedNodes)));
    }

    [Theory]
    [InlineData("http=0.0.0.0:8080", "needs a token")]
    [InlineData("host=alpha.example.org", "needs mutual TLS")]
    [InlineData("bind=0.0.0.0", "needs mutual TLS")]
    [InlineData("host=0.0.0.0", "--bind")]
    [InlineData("token=short", "at least 16")]
    [InlineData("http=8080", "expected HOST:PORT")]
    [InlineData("port=70000", "from 0 to 65535")]
    [InlineData("roles=wroker", "did you mean 'worker'")]
    [InlineData("roles=worker", "needs a cluster to join")]
    [InlineData("tls=nowhere", "cannot read")]
    [InlineData("config=nowhere.conf", "cannot read")]
    public void An_unsafe_or_invalid_setting_is_refused_with_the_remedy(string option, string cause) =>
        Assert.Contains(cause, Assert.Throws<SettingException>(() => Settings(option)).Message);

    [Fact]
    public void A_token_and_an_opt_out_allow_other_addresses() =>
        Assert.Equal(
            "0.0.0.0", Settings("http=0.0.0.0:1", "token=0123456789abcdef", "bind=0.0.0.0", "insecure-remoting=true").Bind);

    [Theory]
    [InlineData("restartsim.treads = 1", "did you mean 'threads'")]
    [InlineData("restartsim.database { host = db }", "'database' must be a text")]
    public void A_mistake_in_the_file_is_refused(string text, string cause)
    {
        string file = scratch.Write("node.conf", text);

        Assert.Contains(cause, Assert.Throws<SettingException>(() => Settings($"config={file}")).Message);
    }

    [Theory]
    [InlineData("Host=db;Database=jobs;Username=me;Password=hunter2")]
    [InlineData("postgres://me:hunter2@db/jobs?sslmode=VerifyFull")]
    public void A_database_is_named_without_its_password(string connection) =>
        Assert.Equal("postgres://db:5432/jobs", Database.Parse(connection).ToString());

    [Theory]
    [InlineData("Host=db;Password=a;hunter2=b")]
    [InlineData("mysql://me:hunter2@db/jobs")]
    public void Nor_does_the_complaint_about_it_show_the_password(string connection) =>
        Assert.DoesNotContain("hunter2", Assert.Throws<SettingException>(() => Database.Parse(connection)).ToString());

    [Theory]
    [InlineData("single.conf")]
    [InlineData("local.conf")]
    public void The_shipped_files_are_valid(string name) => Assert.NotNull(Settings($"config={ConfigFile(name)}").Database);

    [Fact]
    public async Task So_is_the_one_for_production_with_what_the_script_makes()
    {
        string tls = await Certificates.MakeAsync(scratch["tls"]), token = scratch.Write("token", "0123456789abcdef\n");

        var settings =
            Settings($"config={ConfigFile("production.conf")}", "host=w.example.org", $"tls={tls}", $"token-file={token}");

        Assert.Equal((null, "0123456789abcdef", true), (settings.Database, settings.Token, settings.Tls is not null));
    }
}
