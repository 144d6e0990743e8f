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
        - port: direct
    # Hazelcast's port has no authentication of its own.
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: vesper
      ports:
        - port: members
        - port: bus
    - from:
        - namespaceSelector:
            matchLabels:
              vesper-metrics: "true"
      ports:
        - port: http
