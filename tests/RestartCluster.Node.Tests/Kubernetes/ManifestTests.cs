using System.Text;
using k8s.Models;
using Npgsql;
using RestartCluster.Node.Hosting;
using RestartCluster.Node.Tests.Support;
using static RestartCluster.Node.Tests.Kubernetes.Manifests;

namespace RestartCluster.Node.Tests.Kubernetes;

/// <summary>That the objects agree with each other and with a node's settings, which no schema can tell.</summary>
public class ManifestTests
{
    [Theory]
    [MemberData(nameof(Overlays), MemberType = typeof(Manifests))]
    public async Task Names_ports_and_limits_agree(string overlay)
    {
        using var scratch = new Scratch();
        var manifests = await RenderAsync(overlay, scratch);
        var (set, workers) = (manifests.Coordinators, manifests.Workers.Spec.Template);

        // Nothing is started, so these addresses are never called.
        var coordinators = Enumerable.Range(0, set.Spec.Replicas!.Value)
            .Select(i => new Pod(manifests, set.Spec.Template, $"{set.Name()}-{i}", "192.0.2.1", scratch["pod"])).ToList();
        var worker = new Pod(manifests, workers, "worker", "192.0.2.2", scratch["pod"]);
        var settings = Settings(worker);

        foreach (var (i, coordinator) in coordinators.Select(Settings).Index())
        {
            Assert.Equal($"{set.Name()}-{i}.{set.Spec.ServiceName}", coordinator.Self.Host);
            Assert.Equal((settings.SeedNodes[i], 0), (coordinator.Self.ToString(), coordinator.Threads));
        }

        Assert.Equal(worker.Container.Resources.Limits["cpu"].ToDecimal(), settings.Threads);
        Assert.Null(settings.Database);
        Assert.All(coordinators.Append(worker), AssertConfined);
        AssertReachable(manifests, coordinators[0], settings);
        AssertDatabase(manifests, new(coordinators[0].Environment["RESTARTSIM_DATABASE"]));
    }

    private static NodeSettings Settings(Pod pod) => new(new SettingSources(
        name => pod.Arguments.SkipWhile(word => word != $"--{name}").ElementAtOrDefault(1), pod.Environment.GetValueOrDefault));

    private static void AssertConfined(Pod pod)
    {
        Assert.True(pod.Spec.SecurityContext.RunAsNonRoot);
        Assert.True(pod.Container.SecurityContext is { ReadOnlyRootFilesystem: true, AllowPrivilegeEscalation: false });
        Assert.True(Settings(pod) is { Token: not null, Tls: not null });
    }

    private static void AssertReachable(Manifests manifests, Pod coordinator, NodeSettings settings)
    {
        var (coordinators, workers) = (manifests.Coordinators.Spec.Template, manifests.Workers.Spec.Template);
        var seeds = manifests.Named<V1Service>(manifests.Coordinators.Spec.ServiceName).Spec;
        var http = manifests.Named<V1Service>("restartsim").Spec;
        var policy = manifests.Named<V1NetworkPolicy>("restartsim").Spec;
        var budget = Assert.Single(manifests.All<V1PodDisruptionBudget>()).Spec;

        Assert.True(seeds is { ClusterIP: "None", PublishNotReadyAddresses: true });
        Assert.Equal(settings.Http.Port, coordinator.Port(http.Ports.Single().TargetPort));
        Assert.All(
            [seeds.Selector, http.Selector, budget.Selector.MatchLabels],
            only => Assert.True(Selects(only, coordinators) && !Selects(only, workers)));
        Assert.Equal("AlwaysAllow", budget.UnhealthyPodEvictionPolicy);
        Assert.All([coordinators, workers], pod => Assert.True(Admits(policy, pod, settings.Self.Port)));
        Assert.False(Admits(policy, manifests.Named<V1StatefulSet>("restartsim-postgres").Spec.Template, settings.Self.Port));
    }

    private static void AssertDatabase(Manifests manifests, NpgsqlConnectionStringBuilder connection)
    {
        var selector = manifests.Named<V1Service>(connection.Host!).Spec.Selector;
        var server = manifests.All<V1StatefulSet>().Single(set => Selects(selector, set.Spec.Template)).Spec.Template.Spec;
        var variables = server.Containers.Single().Env.ToDictionary(variable => variable.Name);
        var password = variables["POSTGRES_PASSWORD"].ValueFrom.SecretKeyRef;
        var policy = manifests.Named<V1NetworkPolicy>(connection.Host!).Spec;

        Assert.Equal(connection.Database, variables["POSTGRES_DB"].Value);
        Assert.Equal(connection.Username, variables["POSTGRES_USER"].Value);
        Assert.Equal(Encoding.UTF8.GetBytes(connection.Password!), manifests.Named<V1Secret>(password.Name).Data[password.Key]);
        Assert.True(Admits(policy, manifests.Coordinators.Spec.Template, connection.Port));
        Assert.False(Admits(policy, manifests.Workers.Spec.Template, connection.Port));
    }

    private static bool Admits(V1NetworkPolicySpec policy, V1PodTemplateSpec from, int port) => policy.Ingress.Any(rule =>
        rule.Ports.Any(open => open.Port.Value == $"{port}")
        && rule.FromProperty.Any(peer => peer.PodSelector is { } pods && Selects(pods.MatchLabels, from)));
}
