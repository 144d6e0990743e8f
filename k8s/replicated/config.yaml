apiVersion: v1
kind: ConfigMap
metadata:
  name: vesper
data:
  vesper.conf: |
    bind * -::*
    http-port 8080
    dir /data
    appendonly yes
    # Half of the container's memory. The rest is for the JVM, clients and snapshots.
    maxmemory 1gb

    cluster-enabled yes
    cluster-shards 1
    cluster-replicas 2
    cluster-seeds vesper-nodes:5701
    cluster-port 5701
    cluster-bus-port 5702
    cluster-direct-port 6380
    tls-cluster yes
    tls-cert-file /etc/vesper-tls/tls.crt
    tls-key-file /etc/vesper-tls/tls.key
    tls-ca-cert-file /etc/vesper-tls/tls.crt
