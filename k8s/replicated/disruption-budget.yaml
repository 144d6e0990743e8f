# Two of the three copies must stay. A pod is ready only while its copy is in sync.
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
