using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Akka.Event;
using Akka.Remote.Transport.DotNetty;

namespace RestartCluster.Node.Hosting;

/// <summary>
/// Nodes admit each other by certificates from the cluster's own authority. The system's authorities do not count.
/// </summary>
internal sealed class MutualTls
{
    private readonly CertificateAuthorities authorities;
    private readonly TlsIdentity own;

    /// <param name="folder">Laid out like a Kubernetes TLS secret.</param>
    public MutualTls(string folder)
    {
        (authorities, own) = (new("tls", Path.Combine(folder, "ca.crt")), new("tls", folder));
        if (WhyNotAdmitted(own.Certificate) is { } cause)
            throw new SettingException("tls", $"tls.crt in '{folder}' {cause}");
    }

    public DotNettySslSetup Setup() => new(
        own.Certificate, suppressValidation: false, requireMutualAuthentication: true, (peer, _, address, _, log) =>
        {
            string? cause = peer is null ? "is missing" : WhyNotAdmitted(peer);
            if (cause is not null)
                log.Error(new AuthenticationException($"its certificate {cause}"), "The node at {0} is refused", address);
            return cause is null;
        });

    // Akka sends a certificate without its chain, so the node's own intermediates stand in for the peer's.
    public string? WhyNotAdmitted(X509Certificate2 peer) => authorities.WhyNotTrusted(peer, own.Intermediates);
}
