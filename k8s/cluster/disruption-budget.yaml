# A shard is away while its pod moves, so only one pod may move at a time.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: vesper
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: vesper
      app.kubernetes.io/component: storage
