using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace RestartCluster.Node.Hosting;

/// <summary>A certificate with its key, and the intermediate certificates that follow it in its file.</summary>
internal sealed class TlsIdentity
{
    /// <summary>The extended key usage of a TLS server.</summary>
    public const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    /// <param name="folder">Laid out like a Kubernetes TLS secret.</param>
    public TlsIdentity(string setting, string folder)
    {
        string certificates = Read("tls.crt"), key = Read("tls.key");
        try
        {
            using var pair = X509Certificate2.CreateFromPem(certificates, key);

            // Windows cannot use a key straight from PEM for TLS.
            Certificate = X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), password: null);
            Intermediates.ImportFromPem(certificates);
            Intermediates.RemoveAt(0);
        }
        catch (Exception exception) when (exception is CryptographicException or ArgumentException)
        {
            throw new SettingException(
                setting, $"'{folder}' holds no matching certificate and key: tls.crt must start with the certificate of " +
                "tls.key, both in PEM and without a passphrase");
        }

        if (DateTime.Now < Certificate.NotBefore || DateTime.Now > Certificate.NotAfter)
        {
            throw new SettingException(
                setting, $"tls.crt in '{folder}' has expired or is not valid yet: it holds from " +
                $"{Certificate.NotBefore.ToUniversalTime():u} to {Certificate.NotAfter.ToUniversalTime():u}");
        }

        string Read(string name) => SettingSources.ReadFile(setting, Path.Combine(folder, name));
    }

    public X509Certificate2 Certificate { get; }

    public X509Certificate2Collection Intermediates { get; } = [];

    public static TlsIdentity ForServer(string setting, string folder)
    {
        var identity = new TlsIdentity(setting, folder);
        return identity.Certificate.Extensions.OfType<X509EnhancedKeyUsageExtension>()
            .All(usages => usages.EnhancedKeyUsages[ServerAuthentication] is not null)
            ? identity
            : throw new SettingException(setting, $"tls.crt in '{folder}' is not for servers: it lacks the key usage serverAuth");
    }
}
