using RestartCluster.Actors;
using RestartCluster.Node.Tests.Support;
using RestartCluster.Studies.Scaling;

namespace RestartCluster.Node.Tests.Scaling;

[Collection(nameof(HostedNode))]
public class KubernetesClusterTests(HostedNode node)
{
    [Fact]
    public async Task A_kubectl_that_hangs_is_ended()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a shell.");
        using var scratch = new Scratch();
        await Child.OutputAsync("chmod", "+x", scratch.Write("kubectl", "#!/bin/sh\nsleep 600\n"));
        await using var cluster = new KubernetesCluster([scratch["kubectl"]], "workers", node.Control, Assert.Fail)
        {
            Timeout = TimeSpan.FromSeconds(0.2),
        };

        var error = await Assert.ThrowsAsync<RunFailedException>(() => cluster.ResizeAsync(1, Samples.Token));

        Assert.Equal("kubectl get gave no answer within 0.2 s", error.Message);
    }
}
