apiVersion: v1
kind: Service
metadata:
  name: vesper
spec:
  selector:
    app.kubernetes.io/name: vesper
    app.kubernetes.io/component: gateway
  ports:
    - name: redis
      port: 6379
