# Empty, so that there are no default secrets. The pods wait until "password", "tls.crt" and
# "tls.key" are added.
apiVersion: v1
kind: Secret
metadata:
  name: vesper
type: Opaque
