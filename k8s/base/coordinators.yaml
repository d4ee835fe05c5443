apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: restartsim-coordinator
  labels: &labels
    app.kubernetes.io/name: restartsim
    app.kubernetes.io/component: coordinator
spec:
  serviceName: restartsim-seeds
  replicas: 1
  # A pod is ready only once a cluster has formed, so none may wait for another to be ready.
  podManagementPolicy: Parallel
  # In a rolling update, the cluster settles between two departures.
  minReadySeconds: 10
  selector:
    matchLabels: *labels
  template:
    metadata:
      labels: *labels
    spec:
      containers:
        - name: node
          args: [node, --roles, coordinator, --host, $(POD_NAME).restartsim-seeds]
          env:
            - name: POD_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
            - name: DATABASE_PASSWORD
              valueFrom:
                secretKeyRef: {name: restartsim-database, key: password}
            - name: RESTARTSIM_DATABASE
              value: Host=restartsim-postgres;Port=5432;Database=restartsim;Username=restartsim;Password=$(DATABASE_PASSWORD)
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {cpu: "2", memory: 2Gi}
---
# Gives each coordinator the stable name by which it serves as a seed node.
apiVersion: v1
kind: Service
metadata:
  name: restartsim-seeds
spec:
  clusterIP: None
  # The names must resolve before the cluster has formed.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: restartsim
    app.kubernetes.io/component: coordinator
  ports:
    - {name: cluster, port: 4053, targetPort: cluster}
---
# The dashboard and the HTTP API.
apiVersion: v1
kind: Service
metadata:
  name: restartsim
spec:
  selector:
    app.kubernetes.io/name: restartsim
    app.kubernetes.io/component: coordinator
  ports:
    - {name: http, port: 8080, targetPort: http}
---
# A drain takes one ready coordinator at a time. Workers have no budget: they may all go at once.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: restartsim-coordinator
spec:
  maxUnavailable: 1
  # While the database is out no coordinator is ready, and by default none could be evicted.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: restartsim
      app.kubernetes.io/component: coordinator
