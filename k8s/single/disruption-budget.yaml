# There is one server, so a drain must be able to move it. It saves when it is stopped.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: vesper
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: vesper
