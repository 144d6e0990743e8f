# Nodes find each other by this name, and are ready only once they have.
apiVersion: v1
kind: Service
metadata:
  name: vesper-nodes
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: vesper
  ports:
    - name: members
      port: 5701
    - name: http
      port: 8080
