package dev.vesper.admin.monitoring;

import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.Info;
import dev.vesper.config.Config;
import dev.vesper.config.settings.MonitoringSettings;
import dev.vesper.engine.CallListener;
import dev.vesper.engine.CommandTimer;
import dev.vesper.engine.Engine;
import dev.vesper.engine.stats.Statistics;

/** Sets up a server's instruments and their commands. */
public final class Monitoring implements CallListener {
  /** An operator who sets a threshold below this is looking at short commands too. */
  private static final long EXACT_BELOW_NANOS = 10_000_000;

  private final Config config;
  private final Statistics statistics;
  private final CommandTimer timer;
  private final CommandLogs logs;
  private final LatencyMonitor latency;

  /** A command that is quicker than this is of interest to neither. */
  private long notableNanos;

  private boolean keepsHistograms;

  private Monitoring(
      Config config,
      Statistics statistics,
      CommandTimer timer,
      CommandLogs logs,
      LatencyMonitor latency) {
    this.config = config;
    this.statistics = statistics;
    this.timer = timer;
    this.logs = logs;
    this.latency = latency;
    configure();
    config.onChange(MonitoringSettings.SLOWLOG_LOG_SLOWER_THAN, this::configure);
    config.onChange(MonitoringSettings.LATENCY_MONITOR_THRESHOLD, this::configure);
    config.onChange(MonitoringSettings.LATENCY_TRACKING, this::configure);
  }

  public static void register(Engine engine) {
    CommandLogs logs = new CommandLogs(engine.config());
    LatencyMonitor latency =
        new LatencyMonitor(engine.config(), engine.time(), engine.commands(), engine.statistics());
    engine
        .listeners()
        .add(new Monitoring(engine.config(), engine.statistics(), engine.timer(), logs, latency));
    engine.tidying().onSlice(nanos -> latency.record("expire-cycle", nanos));
    engine.info().add(Info.Section.LATENCYSTATS, latency::percentiles);

    CommandTable.Family family = engine.commands().family("server");
    logs.register(family);
    latency.register(family);
    new HotKeys(engine.listeners(), engine.time(), engine.info()).register(family);
    new Monitors(engine.time(), engine.listeners(), engine.clients()).register(family);
    new MemoryCommands(engine.keyspace(), engine.sessions(), engine.ledger().budget())
        .register(family);
  }

  private void configure() {
    notableNanos = Math.min(logs.thresholdNanos(), latency.thresholdNanos());
    timer.setExact(notableNanos < EXACT_BELOW_NANOS);
    keepsHistograms = config.get(MonitoringSettings.LATENCY_TRACKING);
  }

  @Override
  public void finished(Call call, long nanos) {
    if (call.isBlocked() || call.session().isInternal()) {
      return;
    }
    if (keepsHistograms) {
      statistics.of(call.command()).recordLatency(nanos);
    }
    logs.recordSizes(call);
    if (nanos >= notableNanos) {
      logs.recordTime(call, nanos);
      latency.record(call.command().has(Flag.FAST) ? "fast-command" : "command", nanos);
    }
  }
}
