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
