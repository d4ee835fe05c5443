# For `restartsim scale`: a namespace of its own, no autoscaler, and pods that are granted all they may use.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: restartsim-scaling
resources:
  - ../../base
images:
  # Name the registry to which you pushed the image.
  - {name: restartsim, newName: registry.example.org/restartsim, newTag: 0.2.0}
patches:
  - target: {kind: StatefulSet, name: restartsim-coordinator}
    patch: |
      - {op: replace, path: /spec/template/spec/containers/0/resources/requests, value: {cpu: "2", memory: 2Gi}}
