using System.Security.Cryptography.X509Certificates;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Hosting.TestCertificate;
using static RestartCluster.Node.Tests.Support.Samples;

namespace RestartCluster.Node.Tests.Hosting;

public sealed class CertificateTests : IDisposable
{
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    private static readonly TestCertificate Root = Authority("root");
    private static readonly TestCertificate Ours = Authority("ours", Root), Other = Authority("other", Root);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Nodes_under_an_intermediate_admit_each_other_and_those_under_another_that_is_listed()
    {
        var peer = new TestCertificate("peer", Other).Certificate;

        Assert.Null(Node(Root).WhyNotAdmitted(new TestCertificate("peer", Ours).Certificate));
        Assert.Contains("its issuer is 'CN=other'", Node(Root).WhyNotAdmitted(peer));
        Assert.Null(Node(Root, Other).WhyNotAdmitted(peer));
    }

    [Fact]
    public void An_intermediate_alone_can_be_the_authority_and_then_its_root_admits_nobody()
    {
        Assert.Null(Node(Ours).WhyNotAdmitted(new TestCertificate("peer", Ours).Certificate));
        Assert.NotNull(Node(Ours).WhyNotAdmitted(new TestCertificate("peer", Root).Certificate));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_chain_with_a_bad_link_is_not_trusted(bool trustsRoot)
    {
        var authorities = new CertificateAuthorities("ca-file", scratch.Write("ca.crt", (trustsRoot ? Root : Ours).Pem));
        TestCertificate namesake = Authority("ours", Authority("root")), leaf = new("leaf", Ours);
        var expired = Authority("expired", Ours, daysLeft: -1);

        Assert.Null(Check(leaf));
        Assert.NotNull(Check(new("peer", namesake)));
        Assert.NotNull(Check(new("peer", namesake), namesake));
        Assert.NotNull(Check(new("peer", leaf), leaf));
        Assert.Contains("expired", Check(new("peer", Ours, daysLeft: -1)));
        Assert.Contains("expired", Check(new("peer", expired), expired));
        Assert.Contains("key usage", Check(new("peer", Ours, usage: ClientAuthentication)));

        string? Check(TestCertificate peer, params TestCertificate[] sent) => authorities.WhyNotTrusted(
            peer.Certificate, [.. sent.Append(Ours).Select(link => link.Certificate)], asServer: true);
    }

    [Fact]
    public void A_folder_that_cannot_serve_is_refused_with_the_cause()
    {
        string mixed = new TestCertificate("one", Root).Save(scratch["mixed"], Root);
        File.WriteAllText(Path.Combine(mixed, "tls.crt"), new TestCertificate("another", Root).Pem);

        Assert.Contains("no matching certificate and key", Refusal("https", mixed));
        Assert.Contains("has expired", Refusal("https", new TestCertificate("old", Root, daysLeft: -1).Save(scratch["old"])));
        Assert.Contains("serverAuth", Refusal("https", new TestCertificate("c", usage: ClientAuthentication).Save(scratch["c"])));
        Assert.Contains("holds no certificate", Refusal("tls", new TestCertificate("n", Root).Save(scratch["n"])));
        Assert.Contains("does not lead to", Refusal("tls", new TestCertificate("f", Other).Save(scratch["f"], Ours)));

        static string Refusal(string setting, string folder) =>
            Assert.Throws<SettingException>(() => Settings($"{setting}={folder}")).Message;
    }

    // Like LibreSSL's, an empty configuration gives an authority no extensions of its own.
    [Fact]
    public async Task The_script_relies_on_no_default_of_openssl_and_certifies_names_and_addresses()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The script needs bash and openssl.");
        using var script = new Child(
            "bash", [ConfigFile("make-certificates"), scratch.Folder, "alpha.test,192.0.2.1,2001:db8::1,*.pods.test"],
            $"OPENSSL_CONF={scratch.Write("empty.cnf", "")}");
        Assert.True(await script.ExitAsync() == 0, script.Errors);

        var own = Settings($"tls={scratch["alpha.test"]}", $"https={scratch["alpha.test"]}").Https!.Certificate;
        using var authority = X509CertificateLoader.LoadCertificateFromFile(scratch["ca.crt"]);

        Assert.All(
            ["alpha.test", "192.0.2.1", "2001:db8::1", "w.pods.test", "localhost", "127.0.0.1"],
            name => Assert.True(own.MatchesHostname(name, allowCommonName: false), name));
        Assert.False(own.MatchesHostname("beta.test"));
        Assert.True(authority.Extensions.OfType<X509BasicConstraintsExtension>().Single().CertificateAuthority);

        // The object identifier of P-256, in place of the curve's coefficients.
        Assert.All([own, authority], one => Assert.Equal("06082A8648CE3D030107", one.GetKeyAlgorithmParametersString()));
    }

    private MutualTls Node(params TestCertificate[] trusted) =>
        new(new TestCertificate("node", Ours).Save(scratch["n"], trusted));
}
