# Rules for Prometheus. For its operator, this is the spec of a PrometheusRule.
groups:
  - name: vesper
    rules:
      - alert: VesperSnapshotFails
        expr: vesper_rdb_last_bgsave_status == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot save its snapshot. Check its disk and its log."
      - alert: VesperLogFails
        expr: vesper_aof_last_write_status == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot write its append-only file. Check its disk."
      - alert: VesperMasterLinkDown
        expr: vesper_master_link_status == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} has lost its master. See INFO replication."
      - alert: VesperMemoryNearlyFull
        expr: vesper_budget_data / vesper_budget_data_limit > 0.9
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} will soon refuse writes. Give it more memory, or set maxmemory and a policy."
      - alert: VesperRefusesClients
        expr: increase(vesper_rejected_connections_total[5m]) > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refuses connections. See maxclients."
      - alert: VesperCollectorBusy
        expr: sum by (instance) (rate(jvm_gc_collection_seconds_total[5m])) > 0.2 and on (instance) vesper_uptime_in_seconds
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} spends over a fifth of its time in the collector. Give it more memory."
