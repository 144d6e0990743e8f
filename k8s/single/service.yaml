apiVersion: v1
kind: Service
metadata:
  name: vesper
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: vesper
  ports:
    - name: redis
      port: 6379
    - name: http
      port: 8080
