using k8s;
using k8s.Models;
using RestartCluster.Node.Tests.Support;

namespace RestartCluster.Node.Tests.Kubernetes;

/// <summary>What an operator applies: a rendered overlay, and the secrets.</summary>
internal sealed class Manifests(List<object> objects)
{
    private static readonly string Folder = Repository.PathOf("k8s");

    public static TheoryData<string> Overlays =>
        [.. Directory.GetDirectories(Path.Combine(Folder, "overlays")).Select(path => Path.GetFileName(path))];

    public V1StatefulSet Coordinators => Named<V1StatefulSet>("restartsim-coordinator");

    public V1Deployment Workers => Named<V1Deployment>("restartsim-worker");

    public static async Task<Manifests> RenderAsync(string overlay, Scratch scratch)
    {
        string? kubectl = Programs.Find("kubectl");
        Assert.SkipWhen(kubectl is null, "Needs kubectl.");

        // Without a configuration, kubectl calls no server.
        string rendered = await Child.OutputAsync(
            "env", $"KUBECONFIG={scratch["none"]}", kubectl, "kustomize", Path.Combine(Folder, "overlays", overlay));
        string secrets = await Child.OutputAsync("bash", Path.Combine(Folder, "make-secrets"), scratch.Folder);
        return new(KubernetesYaml.LoadAllFromString($"{rendered}\n{secrets}", strict: true));
    }

    public static bool Selects(IDictionary<string, string> selector, V1PodTemplateSpec pod) =>
        selector.All(pod.Metadata.Labels.Contains);

    public IEnumerable<T> All<T>() => objects.OfType<T>();

    public T Named<T>(string name)
        where T : IMetadata<V1ObjectMeta> => Assert.Single(All<T>(), one => one.Metadata.Name == name);
}
