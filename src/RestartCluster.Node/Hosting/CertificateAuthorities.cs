using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using static System.Security.Cryptography.X509Certificates.X509ChainStatusFlags;

namespace RestartCluster.Node.Hosting;

/// <summary>
/// The certificates of a PEM file, as the only ones that are trusted. One of them may be an intermediate, and then nothing else
/// under its root is trusted.
/// </summary>
internal sealed class CertificateAuthorities
{
    private readonly X509Certificate2Collection trusted = [];
    private readonly string file;

    public CertificateAuthorities(string setting, string file)
    {
        this.file = file;
        try
        {
            trusted.ImportFromPem(SettingSources.ReadFile(setting, file));
        }
        catch (CryptographicException)
        {
            throw new SettingException(setting, $"a certificate in '{file}' is damaged");
        }

        if (trusted.Count == 0)
            throw new SettingException(setting, $"'{file}' holds no certificate in PEM");
    }

    /// <param name="intermediates">They may link the certificate to an authority, and are not trusted themselves.</param>
    /// <returns>Null if it is trusted; else words that go on from "the certificate".</returns>
    public string? WhyNotTrusted(X509Certificate2 certificate, X509Certificate2Collection intermediates, bool asServer = false)
    {
        using var chain = new X509Chain();
        var policy = chain.ChainPolicy;
        (policy.TrustMode, policy.RevocationMode) = (X509ChainTrustMode.CustomRootTrust, X509RevocationMode.NoCheck);
        policy.DisableCertificateDownloads = true;
        policy.CustomTrustStore.AddRange(trusted);
        policy.ExtraStore.AddRange(intermediates);
        if (asServer)
            policy.ApplicationPolicy.Add(new Oid(TlsIdentity.ServerAuthentication));

        // .NET's own verdict needs a root, so the links are judged up to the first authority.
        chain.Build(certificate);
        var faults = NoError;
        foreach (var link in chain.ChainElements)
        {
            faults = link.ChainElementStatus.Aggregate(faults, (all, one) => all | one.Status);
            if (trusted.Any(authority => authority.RawDataMemory.Span.SequenceEqual(link.Certificate.RawDataMemory.Span)))
                return Describe(faults & ~(PartialChain | UntrustedRoot));
        }

        return $"does not lead to an authority in '{file}': its issuer is '{certificate.Issuer}'";
    }

    private static string? Describe(X509ChainStatusFlags faults) =>
        faults == NoError ? null
        : faults.HasFlag(NotTimeValid) ? "or that of an authority above it has expired or is not valid yet"
        : faults.HasFlag(NotSignatureValid) ? "has a false signature"
        : faults.HasFlag(InvalidBasicConstraints) ? "is signed with a certificate that is no authority's: it lacks CA:TRUE"
        : faults.HasFlag(NotValidForUsage) ? "or that of an authority above it lacks the key usage for this"
        : $"is not valid: {faults}";
}
