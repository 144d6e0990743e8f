# Empty, so that there is no default password. The pod waits until "password" is added.
apiVersion: v1
kind: Secret
metadata:
  name: vesper
type: Opaque
