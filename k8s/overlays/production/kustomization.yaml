# Three coordinators on different machines, and as many four-core workers as the jobs keep busy.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: restartsim
resources:
  - ../../base
components:
  - ../../components/autoscaling
  # - ../../components/external-database
  # - ../../components/prometheus
images:
  # Name the registry to which you pushed the image.
  - {name: restartsim, newName: registry.example.org/restartsim, newTag: 0.2.0}
patches:
  - path: coordinators.yaml
  - path: workers.yaml
