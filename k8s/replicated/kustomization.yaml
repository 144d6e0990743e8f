apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - config.yaml
  - disruption-budget.yaml
  - network-policy.yaml
  - nodes-service.yaml
  - secret.yaml
  - service.yaml
  - stateful-set.yaml
