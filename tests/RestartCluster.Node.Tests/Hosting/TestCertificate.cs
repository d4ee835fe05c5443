using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace RestartCluster.Node.Tests.Hosting;

/// <summary>A certificate for localhost, or an authority, valid around now unless told otherwise.</summary>
internal sealed class TestCertificate
{
    private readonly TestCertificate? issuer;
    private readonly ECDsa key = ECDsa.Create(ECCurve.NamedCurves.nistP256);

    public TestCertificate(
        string name, TestCertificate? issuer = null, bool isAuthority = false, int daysLeft = 1, string? usage = null)
    {
        this.issuer = issuer;
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("localhost");
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, false, 0, critical: true));
        if (usage is not null)
            request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(usage)], critical: false));
        Certificate = request.Create(
            issuer?.Certificate.SubjectName ?? request.SubjectName, X509SignatureGenerator.CreateForECDsa((issuer ?? this).key),
            DateTimeOffset.Now.AddDays(-9), DateTimeOffset.Now.AddDays(daysLeft), RandomNumberGenerator.GetBytes(8));
    }

    public X509Certificate2 Certificate { get; }

    public string Pem => Certificate.ExportCertificatePem() + "\n";

    /// <summary>Its own and those above it, short of the root.</summary>
    private string Chain => Pem + (issuer?.issuer is null ? "" : issuer.Chain);

    public static TestCertificate Authority(string name, TestCertificate? issuer = null, int daysLeft = 1) =>
        new(name, issuer, isAuthority: true, daysLeft);

    /// <summary>Fills a folder for <c>--tls</c> or <c>--https</c>.</summary>
    public string Save(string folder, params TestCertificate[] trusted)
    {
        Directory.CreateDirectory(folder);
        File.WriteAllText(Path.Combine(folder, "tls.crt"), Chain);
        File.WriteAllText(Path.Combine(folder, "tls.key"), key.ExportPkcs8PrivateKeyPem());
        File.WriteAllText(Path.Combine(folder, "ca.crt"), string.Concat(trusted.Select(authority => authority.Pem)));
        return folder;
    }
}
