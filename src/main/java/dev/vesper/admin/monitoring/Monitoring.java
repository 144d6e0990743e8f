package dev.vesper.admin.monitoring;

import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.config.Config;
import dev.vesper.config.settings.MonitoringSettings;
import dev.vesper.engine.CallListener;
import dev.vesper.engine.Server;

/** Sets up a server's instruments and their commands. */
public final class Monitoring implements CallListener {
  /** An operator who sets a threshold below this is looking at short commands too. */
  private static final long EXACT_BELOW_NANOS = 10_000_000;

  private final SlowLog slowLog;
  private final LatencyMonitor latency;

  /** A command that is quicker than this is of interest to neither. */
  private long notableNanos;

  private boolean keepsHistograms;

  private Monitoring(Server server) {
    slowLog = new SlowLog(server);
    latency = new LatencyMonitor(server);
  }

  public static void register(Server server) {
    Monitoring monitoring = new Monitoring(server);
    Config config = server.config();
    Runnable configure = () -> monitoring.configure(server);
    configure.run();
    config.onChange(MonitoringSettings.SLOWLOG_LOG_SLOWER_THAN, configure);
    config.onChange(MonitoringSettings.LATENCY_MONITOR_THRESHOLD, configure);
    config.onChange(MonitoringSettings.LATENCY_TRACKING, configure);
    server.dispatcher().addListener(monitoring);
    server.housekeeping().onSlice(nanos -> monitoring.latency.record("expire-cycle", nanos));

    CommandTable.Family family = server.commands().family("server");
    monitoring.slowLog.register(family);
    monitoring.latency.register(family);
    new Monitors(server).register(family);
    MemoryCommands.register(family);
  }

  private void configure(Server server) {
    notableNanos = Math.min(slowLog.thresholdNanos(), latency.thresholdNanos());
    server.dispatcher().timeExactly(notableNanos < EXACT_BELOW_NANOS);
    keepsHistograms = server.config().get(MonitoringSettings.LATENCY_TRACKING);
  }

  @Override
  public void finished(Call call, long nanos) {
    if (call.isBlocked() || call.session().isInternal()) {
      return;
    }
    if (keepsHistograms) {
      call.command().statistics().recordLatency(nanos);
    }
    if (nanos >= notableNanos) {
      slowLog.record(call, nanos);
      latency.record(call.command().has(Flag.FAST) ? "fast-command" : "command", nanos);
    }
  }
}
