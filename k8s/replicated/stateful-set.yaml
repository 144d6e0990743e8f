apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: vesper
spec:
  serviceName: vesper-nodes
  replicas: 3
  # None is ready before all of the first three have started.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app.kubernetes.io/name: vesper
      app.kubernetes.io/component: storage
  template:
    metadata:
      labels:
        app.kubernetes.io/name: vesper
        app.kubernetes.io/component: storage
    spec:
      # Two copies on one machine would go together, and take the majority with them.
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels:
                  app.kubernetes.io/name: vesper
                  app.kubernetes.io/component: storage
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: topology.kubernetes.io/zone
                labelSelector:
                  matchLabels:
                    app.kubernetes.io/name: vesper
                    app.kubernetes.io/component: storage
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Long enough for the last snapshot.
      terminationGracePeriodSeconds: 300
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
          args: [/etc/vesper/vesper.conf, --cluster-role, storage]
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
            # Longer than a failover, during which no pod is ready.
            failureThreshold: 4
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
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
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 10Gi
