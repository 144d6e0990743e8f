# Any node takes any command, and passes it to the primary.
apiVersion: v1
kind: Service
metadata:
  name: vesper
spec:
  selector:
    app.kubernetes.io/name: vesper
    app.kubernetes.io/component: storage
  ports:
    - name: redis
      port: 6379
