apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: vesper
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: vesper
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              vesper-client: "true"
      ports:
        - port: redis
    - from:
        - namespaceSelector:
            matchLabels:
              vesper-metrics: "true"
      ports:
        - port: http
