apiVersion: apps/v1
kind: Deployment
metadata:
  name: vesper-gateway
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: vesper
      app.kubernetes.io/component: gateway
  template:
    metadata:
      labels:
        app.kubernetes.io/name: vesper
        app.kubernetes.io/component: gateway
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: vesper
          image: vesper
          imagePullPolicy: IfNotPresent
          args: [/etc/vesper/vesper.conf, --cluster-role, gateway]
          env:
            - name: VESPER_CLUSTER_BIND
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            - name: VESPER_REQUIREPASS
              valueFrom:
                secretKeyRef:
                  name: vesper
                  key: password
          ports:
            - name: redis
              containerPort: 6379
            - name: direct
              containerPort: 6380
            - name: members
              containerPort: 5701
            - name: bus
              containerPort: 5702
            - name: http
              containerPort: 8080
          startupProbe:
            httpGet: {path: /health/live, port: http}
            periodSeconds: 1
            failureThreshold: 120
          livenessProbe:
            httpGet: {path: /health/live, port: http}
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
            periodSeconds: 2
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: config, mountPath: /etc/vesper, readOnly: true}
            - {name: tls, mountPath: /etc/vesper-tls, readOnly: true}
            # Netty unpacks its epoll library here.
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: config
          configMap:
            name: vesper
        - name: tls
          secret:
            secretName: vesper
            items:
              - {key: tls.crt, path: tls.crt}
              - {key: tls.key, path: tls.key}
        - name: scratch
          emptyDir: {}
        - name: data
          emptyDir: {}
